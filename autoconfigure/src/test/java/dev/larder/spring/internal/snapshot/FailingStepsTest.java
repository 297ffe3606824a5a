package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.util.FileSystemUtils;

/**
 * Fails each step in turn, of the file system and of the codec, and checks what is left. The seed
 * picks the changes and the kind of each failure: {@code -Dseed=2} gives others.
 */
class FailingStepsTest extends SnapshotScenario {
  private static final long SEED = Long.getLong("seed", 1);
  private static final int KEYS = 12;

  enum Failing {
    RESTORE,
    SAVE,
    CHANGES,
    FOLLOWING
  }

  enum Sequel {
    KILL,
    RECOVERY
  }

  private final HookedVolume hooked = new HookedVolume();
  private final Map<Object, Object> database = new HashMap<>();
  private final AtomicInteger stepsLeft = new AtomicInteger(-1);
  private final Set<String> failedSteps = new HashSet<>();
  private volatile String failure;
  private volatile int kind;
  private Random random;
  private int version;

  @ParameterizedTest
  @EnumSource
  void noFailureBringsBackAnOldValueOrOutlastsTheNextSave(Failing failing) throws IOException {
    volume = hooked;
    hooked.hook = (step, file) -> step(step, true);
    text.beforeEncode = object -> codecStep("encode");
    text.afterDecode = object -> codecStep("decode");
    Random kinds = new Random(SEED);
    for (Sequel sequel : Sequel.values()) {
      int step = 0;
      do {
        kind = kinds.nextInt(4);
        try {
          run(failing, step++, sequel);
        } catch (AssertionError e) {
          throw new AssertionError("Step %d, %s, %s".formatted(step - 1, failure, sequel), e);
        }
      } while (failure != null);
    }

    assertThat(failedSteps)
        .contains(
            switch (failing) {
              case RESTORE -> new String[] {"lock", "list", "read", "decode", "rename"};
              case SAVE -> new String[] {"encode", "writeTheRest", "sync", "renamed", "delete"};
              case CHANGES -> new String[] {"encode", "append", "appendTheRest", "truncate"};
              case FOLLOWING -> new String[] {"list", "isLocked", "read", "decode"};
            });
  }

  private void run(Failing failing, int step, Sequel sequel) throws IOException {
    leaveASnapshotAndAKilledProcessesLog();
    AppRun run = failing == Failing.RESTORE ? failAt(step, this::start) : start();
    assertNothingOld(run);
    load(run);
    change(run, 3);
    switch (failing) {
      case SAVE -> failAt(step, run::save);
      case CHANGES -> failAt(step, () -> changeAndClear(run));
      case FOLLOWING -> {
        try (AppRun peer = start()) {
          run.watch();
          change(peer, 3);
          failAt(step, run::watch);
          assertNothingOld(run);
        }
      }
      case RESTORE -> {}
    }
    assertNothingOld(run);
    change(run, 2);
    if (sequel == Sequel.RECOVERY) {
      assertRecovers(run);
    }
    run.close();
    try (AppRun next = start()) {
      assertNothingOld(next);
      assertThat(next.status()).containsEntry("failures", 0L);
      if (sequel == Sequel.RECOVERY) {
        assertThat(next.books().size()).isEqualTo(KEYS);
      }
    }
  }

  private void leaveASnapshotAndAKilledProcessesLog() throws IOException {
    FileSystemUtils.deleteRecursively(directory);
    random = new Random(SEED);
    failure = null;
    for (int i = 0; i < KEYS; i++) {
      database.put("key" + i, "v" + version++);
    }
    try (AppRun first = start()) {
      load(first);
      first.save();
      change(first, 3);
    }
  }

  private void assertRecovers(AppRun run) throws IOException {
    run.watch();
    load(run);
    assertThat(run.save()).as(run.problem()).isTrue();
    assertThat(run.watch().problem()).isNull();
    assertThat(files(".log")).hasSize(1);
    assertThat(files(".tmp")).isEmpty();
  }

  private void assertNothingOld(AppRun run) {
    run.books().forEach((key, value) -> assertThat(value).isEqualTo(database.get(key)));
    run.verify();
  }

  private void load(AppRun run) {
    database.keySet().forEach(key -> run.books().get(key, database::get));
  }

  private void change(AppRun run, int times) {
    for (int i = 0; i < times; i++) {
      String key = "key" + random.nextInt(KEYS);
      database.put(key, "v" + version++);
      if (random.nextBoolean()) {
        run.books().remove(key);
      } else {
        run.books().put(key, database.get(key));
      }
    }
  }

  private AppRun changeAndClear(AppRun run) {
    change(run, 4);
    database.replaceAll((key, value) -> "v" + version++);
    run.books().clear();
    return run;
  }

  private <T> T failAt(int step, Supplier<T> action) {
    stepsLeft.set(step);
    try {
      return action.get();
    } finally {
      stepsLeft.set(-1);
    }
  }

  private void codecStep(String name) {
    try {
      step(name, false);
    } catch (IOException impossible) {
      throw new AssertionError(impossible);
    }
  }

  private void step(String name, boolean io) throws IOException {
    if (stepsLeft.getAndDecrement() != 0) {
      return;
    }
    failedSteps.add(name);
    failure = name + " fails in way " + kind;
    if (kind == 0) {
      throw new OutOfMemoryError(failure);
    } else if (kind == 1 || !io) {
      throw new IllegalStateException(failure);
    }
    throw new IOException(failure);
  }
}

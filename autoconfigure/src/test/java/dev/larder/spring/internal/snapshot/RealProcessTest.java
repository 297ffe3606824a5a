package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Constructor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.core.OverridingClassLoader;

/** What only a second JVM can show. {@code -Dkills=200} makes the first test thorough. */
class RealProcessTest {
  private static final int KILLS = Integer.getInteger("kills", 3);
  private static final long STEPS_PER_RUN = 1_000_000_000;

  @TempDir Path directory;

  /** By cache and key or tag, the step before which no value may come back. */
  private final Map<String, Long> changedAt = new HashMap<>();

  @Test
  void noKillBringsBackAnOldValueOrDamagesASnapshot() throws Exception {
    Random random = new Random(1);
    int warm = 0;
    int midWrite = 0;
    int checked = 0;
    for (int run = 1; run <= KILLS; run++) {
      churnAndKill(run, 50 + random.nextInt(500));
      try (var files = Files.list(directory)) {
        midWrite += files.anyMatch(file -> file.toString().endsWith(".tmp")) ? 1 : 0;
      }
      try (AppRun next = start()) {
        checked += assertNothingOld(next, "books") + assertNothingOld(next, "cleared");
        warm += next.books().size() >= ChildProcess.UNTOUCHED ? 1 : 0;
      }
    }
    System.out.printf(
        "%d kills, %d amid a write, %d warm starts, %d values checked%n",
        KILLS, midWrite, warm, checked);
    // A kill inside the write of one record tears the log, which rightly means cold.
    assertThat(warm).isGreaterThan(KILLS / 2);
    assertThat(checked).isPositive();
  }

  private void churnAndKill(int run, int afterMillis) throws Exception {
    try (var child = new SecondJvm(job("churn", run * STEPS_PER_RUN))) {
      assertThat(child.next()).isEqualTo("saved true");
      child.killAfter(afterMillis);
      for (String line = child.nextOrNull(); line != null; line = child.nextOrNull()) {
        String[] words = line.split(" ");
        if (words.length == 4) {
          changedAt.put(words[0] + " " + words[1], Long.parseLong(words[2]));
        }
      }
    }
  }

  private int assertNothingOld(AppRun instance, String cache) {
    assertThat(instance.snapshots.status(instance.managed(cache))).doesNotContainKey("problem");
    int present = 0;
    for (int i = 0; i < ChildProcess.KEYS; i++) {
      if (instance.cache(cache).peek("key" + i) instanceof String value) {
        assertThat(Long.parseLong(value))
            .as("key%d of %s", i, cache)
            .isGreaterThanOrEqualTo(changedAt.getOrDefault(cache + " key" + i, 0L))
            .isGreaterThanOrEqualTo(
                changedAt.getOrDefault(cache + " " + ChildProcess.tagOf("key" + i), 0L))
            .isGreaterThanOrEqualTo(changedAt.getOrDefault(cache + " *", 0L));
        present++;
      }
    }
    return present;
  }

  @Test
  void theLockHoldsAgainstAnotherJvmAfterASecondContextInThisOneHasTriedIt() throws Exception {
    try (AppRun first = start().put("a")) {
      start().put("b").stop();

      assertThat(SecondJvm.run(job("save", 0))).containsExactly("saved false");
      assertThat(first.save()).isTrue();
    }
  }

  @Test
  void andAfterAnApplicationWithItsOwnClassLoaderHasTriedIt() throws Exception {
    var loader =
        new OverridingClassLoader(getClass().getClassLoader()) {
          @Override
          protected boolean isEligibleForOverriding(String name) {
            return name.startsWith("dev.larder.");
          }
        };
    Constructor<?> other = loader.loadClass(ShortRun.class.getName()).getConstructor(Path.class);
    start().put("a", "evicted").stop();
    try (AppRun first = start()) {
      first.books();
      assertThat(other.getDeclaringClass()).isNotEqualTo(ShortRun.class);
      assertThat(other.newInstance(directory).toString()).contains("in this JVM");

      assertThat(SecondJvm.run(job("save", 0))).containsExactly("saved false");
      first.books().remove("evicted");
    }

    try (AppRun next = start()) {
      assertThat(next.books().keys()).containsExactly("a");
    }
  }

  /** Starts, tries to save and stops. Its text is the problem that it had. */
  public static final class ShortRun {
    private final String problem;

    public ShortRun(Path directory) {
      AppRun run = new AppRun(directory, Host.system(), new HookedCodec(), null);
      run.books();
      run.save();
      problem = run.problem();
      run.stop();
    }

    @Override
    public String toString() {
      return problem;
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void onAFullDiskASaveKeepsTheSnapshotAndAnUnloggedChangeDeletesIt() throws Exception {
    start().put("a").stop();
    List<String> command = new ArrayList<>(List.of("sh", "-c", "ulimit -f 128; exec \"$@\"", "sh"));
    command.addAll(job("fill-disk", 0));

    List<String> lines = SecondJvm.run(command);

    assertThat(lines.get(0)).isEqualTo("saved false, kept true");
    assertThat(lines.get(1)).contains("Saving to", "failed: IOException");
    assertThat(lines.get(2)).isEqualTo("kept false");
    assertThat(lines.get(3)).contains("A changed key could not be logged");
  }

  private List<String> job(String name, long number) {
    return SecondJvm.command(ChildProcess.class, name, directory, number);
  }

  private AppRun start() {
    AppRun run = new AppRun(directory, Host.system(), new HookedCodec(), null);
    run.tagScheme = ChildProcess.TAG_SCHEME;
    return run;
  }
}

package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only a second JVM can show. {@code -Dkills=200} makes the first test thorough. */
class RealProcessTest {
  private static final int KILLS = Integer.getInteger("kills", 3);
  private static final long STEPS_PER_RUN = 1_000_000_000;

  @TempDir Path directory;

  /** By cache and key, the step before which no value may come back. */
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
      try (Instance next = start()) {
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
    Process child = launch(ChildProcess.command("churn", directory, run * STEPS_PER_RUN));
    try (BufferedReader output = child.inputReader()) {
      Iterator<String> lines = output.lines().filter(line -> line.startsWith("> ")).iterator();
      assertThat(lines.next()).isEqualTo("> saved true");
      // Through the handle, because Process would also close the pipe with its unread lines.
      CompletableFuture.delayedExecutor(afterMillis, TimeUnit.MILLISECONDS)
          .execute(child.toHandle()::destroyForcibly);
      while (lines.hasNext()) {
        String[] words = lines.next().split(" ");
        if (words.length == 5) {
          changedAt.put(words[1] + " " + words[2], Long.parseLong(words[3]));
        }
      }
    } finally {
      child.destroyForcibly().waitFor();
    }
  }

  private int assertNothingOld(Instance instance, String cache) {
    assertThat(instance.snapshots.status(instance.managed(cache))).doesNotContainKey("problem");
    int present = 0;
    for (int i = 0; i < ChildProcess.KEYS; i++) {
      if (instance.cache(cache).peek("key" + i) instanceof String value) {
        assertThat(Long.parseLong(value))
            .as("key%d of %s", i, cache)
            .isGreaterThanOrEqualTo(changedAt.getOrDefault(cache + " key" + i, 0L))
            .isGreaterThanOrEqualTo(changedAt.getOrDefault(cache + " *", 0L));
        present++;
      }
    }
    return present;
  }

  @Test
  void theLockHoldsAgainstAnotherJvmAfterASecondContextInThisOneHasTriedIt() throws Exception {
    try (Instance first = start().put("a")) {
      start().put("b").stop();

      assertThat(run(ChildProcess.command("save", directory, 0))).containsExactly("> saved false");
      assertThat(first.save()).isTrue();
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void onAFullDiskASaveKeepsTheSnapshotAndAnUnloggedChangeDeletesIt() throws Exception {
    start().put("a").stop();
    List<String> command = new ArrayList<>(List.of("sh", "-c", "ulimit -f 128; exec \"$@\"", "sh"));
    command.addAll(ChildProcess.command("fill-disk", directory, 0));

    List<String> lines = run(command);

    assertThat(lines.get(0)).isEqualTo("> saved false, kept true");
    assertThat(lines.get(1)).contains("Saving to", "failed: IOException");
    assertThat(lines.get(2)).isEqualTo("> kept false");
    assertThat(lines.get(3)).contains("A changed key could not be logged");
  }

  private Instance start() {
    return new Instance(directory, Host.system(), new TextCodec(), null);
  }

  private static List<String> run(List<String> command) throws Exception {
    Process child = launch(command);
    try (BufferedReader output = child.inputReader()) {
      List<String> lines = output.lines().toList();
      assertThat(child.waitFor()).as("%s", lines).isZero();
      return lines.stream().filter(line -> line.startsWith("> ")).toList();
    }
  }

  /** Starts a child that cannot hang the build. */
  private static Process launch(List<String> command) throws IOException {
    Process child = new ProcessBuilder(command).redirectErrorStream(true).start();
    CompletableFuture.delayedExecutor(5, TimeUnit.MINUTES).execute(child::destroyForcibly);
    return child;
  }
}

package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.store.EntryView;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Restores in a JVM that is too small, and that exits at its first OutOfMemoryError. */
class OutgrownHeapTest {
  private static final String BOUND = "defaults.max-entries=2000000";

  @TempDir Path directory;

  @Test
  void aMillionEntriesGiveTheHottestThatFitAndLeaveRoomForTheApplication() throws IOException {
    AppRun large = start(directory);
    for (int i = 0; i < 1_000_000; i++) {
      large.books().get("key " + i, key -> "the value of " + key);
    }
    large.stop();

    List<String> answers = restoreWith("-Xmx128m", "-XX:+UseG1GC");

    assertThat(Long.parseLong(answers.get(0))).isBetween(100_000L, 900_000L);
    assertThat(answers.get(1)).isEqualTo("[key 999999]");
    assertThat(answers.get(2)).contains("Only the hottest", "heap of 128 MB", "Give the JVM more");
    assertThat(answers.get(3)).isEqualTo("saved true");
  }

  @Test
  void oneEntryThatIsLargerThanTheHeapStopsNeitherTheStartNorTheSave() throws IOException {
    AppRun large = start(directory);
    large.books().put("huge", "x".repeat(40 << 20));
    large.stop();

    List<String> answers = restoreWith("-Xmx32m", "-XX:+UseSerialGC");

    assertThat(answers.get(0)).isEqualTo("0");
    assertThat(answers.get(2)).contains("no safe room");
    assertThat(answers.get(3)).isEqualTo("saved true");
  }

  private List<String> restoreWith(String heap, String collector) throws IOException {
    List<String> options = List.of(heap, collector, "-XX:+ExitOnOutOfMemoryError");
    return SecondJvm.run(SecondJvm.command(options, "", CrampedRun.class, directory));
  }

  private static AppRun start(Path directory) {
    return new AppRun(directory, Host.system(), new HookedCodec(), null, BOUND);
  }

  static final class CrampedRun {
    public static void main(String[] args) {
      AppRun run = start(Path.of(args[0]));
      System.out.println("> " + run.books().size());
      System.out.println(
          "> " + run.books().contents().page(true, 0, 1).stream().map(EntryView::key).toList());
      System.out.println("> " + run.problem());
      byte[][] applicationsOwn =
          new byte[(int) (Runtime.getRuntime().maxMemory() / 8 >> 16)][1 << 16];
      System.out.println("> saved " + run.save());
      Reference.reachabilityFence(applicationsOwn);
    }
  }
}

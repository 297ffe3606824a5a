package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Two processes on one directory, each dropping what the other changes. */
class FollowingTest extends SnapshotScenario {

  @Test
  void theNewProcessDropsWhatTheOldOneEvictedBeforeItStoppedCleanly() {
    AppRun old = startWarm("a", "evicted");
    AppRun fresh = start();
    old.books().remove("evicted");
    old.stop();

    assertThat(fresh.watch().books().keys()).containsExactly("a");

    fresh.stop();
    assertThat(start().books().keys()).containsExactly("a");
  }

  @Test
  void alsoIfTheOldOneWentLongBeforeTheRestoreEnded() {
    AppRun old = start();
    old.cache("large").put("evicted", "old");
    old.save();
    AppRun fresh = start();
    text.afterDecode =
        value -> {
          text.afterDecode = later -> {};
          old.cache("large").remove("evicted");
          old.stop();
          fresh.watch();
          advance(Duration.ofMinutes(1));
          fresh.watch();
        };
    assertThat(fresh.cache("large").keys()).containsExactly("evicted");

    assertThat(fresh.watch().cache("large").keys()).isEmpty();
  }

  @Test
  void eachDropsTheOthersChangesWhileBothRunAndNeitherEchoesThem() {
    AppRun first = startWarm("a", "b", "c");
    AppRun second = start();

    first.books().put("a", "new");
    second.books().remove("b");
    first.watch();
    second.watch();

    assertThat(first.watch().books().keys()).containsExactlyInAnyOrder("a", "c");
    assertThat(second.books().keys()).containsExactly("c");
  }

  @Test
  void aRepeatThatWasLeftOutBeforeTheReaderWasNoticedStillReachesIt() {
    AppRun first = start().put("hot");
    AppRun second = start();
    second.books().get("hot", key -> "loaded");

    first.put("hot").watch();

    assertThat(second.watch().books().keys()).isEmpty();
  }

  @Test
  void aClearReachesTheOtherOnceAndSoDoesTheChangeAfterIt() {
    AppRun first = startWarm("a");
    AppRun second = start();
    first.books().clear();
    first.watch();
    assertThat(second.watch().books().keys()).isEmpty();
    second.books().get("b", key -> "loaded");
    second.books().get("c", key -> "loaded");

    first.books().remove("b");

    assertThat(second.watch().books().keys()).containsExactly("c");
  }

  @Test
  void aLoadThatBeganBeforeTheOthersEvictIsNotStored() {
    AppRun first = start();
    AppRun second = start();
    CompletableFuture<Object> load = new CompletableFuture<>();
    second.books().getAsync("a", key -> load);

    first.books().remove("a");
    second.watch();
    load.complete("old");

    assertThat(second.books().keys()).isEmpty();
  }

  @Test
  void oneThatWasPausedUntilTheLogHadGoneKeepsOnlyWhatTheSnapshotConfirms() throws IOException {
    AppRun saver = startWarm("kept", "evicted", "updated");
    AppRun paused = start();
    saver.books().remove("evicted");
    saver.books().put("updated", "new");
    saver.save();
    assertThat(files(".log")).hasSize(3);
    advance(LogReaders.GRACE);
    saver.snapshots.saveChanged();
    assertThat(files(".log")).hasSize(2);

    assertThat(paused.watch().books().keys()).containsExactly("kept");
  }

  @Test
  void aProcessThatNeverGetsToSaveKeepsABoundedNumberOfLogs() throws IOException {
    AppRun idleSaver = startWarm("a");
    AppRun waiting = start();

    for (int i = 0; i < 3 * KeyLog.MAX_FINISHED; i++) {
      waiting.books().remove(i + "x".repeat(KeyLogFile.MAX_BYTES / 2));
      waiting.watch();
      assertThat(files(".log")).hasSizeLessThanOrEqualTo(KeyLog.MAX_FINISHED + 2);
    }

    assertThat(idleSaver.watch().books().keys()).isEmpty();
  }
}

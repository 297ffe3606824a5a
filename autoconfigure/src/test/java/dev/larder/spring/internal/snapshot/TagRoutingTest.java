package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.Fill;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Evictions by tag for other processes, and for caches that the evicting one has not opened. */
class TagRoutingTest extends SnapshotScenario {
  private static final Tags AUSTEN = Tags.of(List.of("austen"));

  @BeforeEach
  void tagTheCaches() {
    tagScheme = "by author";
  }

  private static AppRun withBooks(AppRun run) {
    return run.tagged("emma", "austen").tagged("odes", "keats");
  }

  @Test
  void eachOfTwoProcessesDropsWhatTheOtherEvicts() {
    withBooks(start()).tagged("atlas").stop();
    AppRun saver = start();
    AppRun waiting = start();

    saver.evictTags("austen");
    waiting.evictTags("keats");

    assertThat(saver.watch().books().keys()).containsExactly("atlas");
    assertThat(waiting.watch().books().keys()).containsExactly("atlas");
  }

  @Test
  void theSaverDoesNotSaveWhatAKilledProcessEvicted() {
    AppRun saver = withBooks(start());
    start().evictTags("austen").close();

    saver.stop();

    assertThat(start().books().keys()).containsExactly("odes");
  }

  @Test
  void aRepeatedEvictionIsFollowedAgain() {
    AppRun first = withBooks(start());
    AppRun second = start().evictTags("austen");
    first.watch().tagged("emma", "austen");

    second.evictTags("austen");

    assertThat(first.watch().books().keys()).containsExactly("odes");
  }

  @Test
  void aLoadInTheOtherProcessIsNotStored() {
    AppRun first = start();
    Fill<Object> fill = first.books().access().beginFill("emma");
    start().evictTags("austen");
    first.watch();

    fill.complete("old emma", null, AUSTEN);

    assertThat(first.books().keys()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "by publisher"})
  void aProcessThatTagsOtherwiseDropsEverything(String olderScheme) {
    tagScheme = olderScheme;
    AppRun older = start().put("emma");
    tagScheme = "by author";

    start().evictTags("austen");

    assertThat(older.watch().books().keys()).isEmpty();
  }

  @Test
  void aProcessThatDoesNotTagTheCacheStillEvictsFromOneThatDoes() {
    tagScheme = "";
    AppRun older = start();
    tagScheme = "by author";
    AppRun newer = withBooks(start());

    older.evictTags("austen");

    assertThat(newer.watch().books().keys()).containsExactly("odes");
  }

  @Test
  void twoThatDoNotTagItLoseNothing() {
    tagScheme = "";
    AppRun first = start().put("emma");

    start().evictTags("austen");

    assertThat(first.watch().books().keys()).containsExactly("emma");
  }

  @Test
  void anUnopenedCacheLosesTheEntriesAfterAKill() {
    withBooks(start()).stop();

    assertThat(keysAfterKilling(startWithoutCaches().evictTags("austen"))).containsExactly("odes");
  }

  @Test
  void andWhenThisProcessOpensItLater() throws IOException {
    withBooks(start()).stop();
    AppRun run = startWithoutCaches().evictTags("austen");

    assertThat(run.books().keys()).containsExactly("odes");

    run.tagged("emma", "austen").stop();
    assertThat(files(".log")).isEmpty();
    assertThat(start().books().keys()).containsExactly("emma", "odes");
  }

  @Test
  void andInAProcessThatHasOpenedItAndNotSavedYet() {
    AppRun evicting = startWithoutCaches().evictTags("byron");
    AppRun serving = withBooks(start());

    evicting.evictTags("austen");

    assertThat(serving.watch().books().keys()).containsExactly("odes");
    assertThat(serving.status()).doesNotContainKey("problem");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void alsoIfItsFilesHaveAHashInTheirNamesOrItIsADownload(boolean download) throws IOException {
    AppRun first = startWithoutCaches();
    first.cache("newBooks").access().write("emma", "old", null, AUSTEN);
    first.cache("newBooks").put("odes", "old");
    first.stop();
    if (download) {
      Files.move(files(".snapshot").get(0), directory.resolve("newBooks.snapshot"));
    }

    startWithoutCaches().evictTags("austen").close();

    assertThat(start().cache("newBooks").keys()).containsExactly("odes");
  }

  @Test
  void onlyTheNamedCachesAreReached() {
    withBooks(start()).stop();
    AppRun run = startWithoutCaches();

    run.snapshots.evictingTags(AUSTEN, Set.of("reviews")).run();
    run.snapshots.evictingTags(Tags.of(List.of("keats")), Set.of("books", "reviews")).run();

    assertThat(keysAfterKilling(run)).containsExactly("emma");
  }

  @Test
  void anEvictionAfterShutdownIsStillLogged() {
    withBooks(start()).stop();
    AppRun run = startWithoutCaches();
    run.stop();

    run.evictTags("austen");

    assertThat(start().books().keys()).containsExactly("odes");
  }

  @Test
  void aCacheThatNobodyOpensAgainDoesNotPileUpLogs() throws IOException {
    withBooks(start()).stop();

    for (int run = 0; run < 2 * UnopenedCache.MAX_ABANDONED_LOGS; run++) {
      startWithoutCaches().evictTags(run == 0 ? "austen" : "byron").stop();
      assertThat(files(".log")).hasSizeLessThanOrEqualTo(UnopenedCache.MAX_ABANDONED_LOGS);
    }

    assertThat(start().books().keys()).doesNotContain("emma");
  }

  @ParameterizedTest
  @ValueSource(strings = {"list", "createFile", "rename", "append"})
  @ExtendWith(OutputCaptureExtension.class)
  void aFailureIsReportedWithoutTheTagAndBringsNothingBack(String failing, CapturedOutput output) {
    withBooks(start()).stop();
    HookedVolume disk = new HookedVolume();
    volume = disk;
    AppRun run = startWithoutCaches();
    disk.hook =
        (step, file) -> {
          if (step.equals(failing)) {
            throw new IOException("No space left on device");
          }
        };

    run.evictTags("austen");
    disk.hook = (step, file) -> {};

    assertThat(output).contains("No space left on device").doesNotContain("austen");
    assertThat(run.books().keys()).doesNotContain("emma");
    assertThat(keysAfterKilling(run)).doesNotContain("emma");
  }

  @Test
  void aDirectoryThatDoesNotExistIsNotMade() {
    Path parent = directory;
    directory = parent.resolve("later");

    startWithoutCaches().evictTags("austen");

    assertThat(parent).isEmptyDirectory();
  }
}

package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.entry.Tags;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tags and evictions by tag across the restarts of one process. */
class SavedTagsTest extends SnapshotScenario {

  @BeforeEach
  void tagTheCaches() {
    tagScheme = "by author";
  }

  private AppRun startWithBooks() {
    start().tagged("emma", "austen", "novel").tagged("odes", "keats").tagged("atlas").stop();
    return start();
  }

  @Test
  void tagsComeBackAndStillEvict() {
    AppRun run = startWithBooks();

    assertThat(run.tagsOf("emma").list()).containsExactly("austen", "novel");
    assertThat(run.tagsOf("atlas")).isEqualTo(Tags.NONE);
    assertThat(run.evictTags("novel").books().keys()).containsExactly("atlas", "odes");
  }

  @Test
  void anyTextIsATag() {
    List<String> tags = List.of("007", "42", "-1", "书 😀", "\0\n", "x".repeat(Tags.MAX_LENGTH));
    AppRun first = start();
    tags.forEach(tag -> first.tagged("key " + tag, tag));
    first.stop();

    for (int i = 0; i < tags.size(); i++) {
      String tag = tags.get(i);
      AppRun run = start();
      assertThat(run.tagsOf("key " + tag).list()).containsExactly(tag);
      assertThat(keysAfterKilling(run.evictTags(tag))).hasSize(tags.size() - i - 1);
    }
  }

  @Test
  void aTagThatIsNotUnicodeEvictsTooMuchAndNeverTooLittle() {
    start().tagged("odd", "\uD800").tagged("odes", "keats").stop();
    AppRun run = start();

    assertThat(run.tagsOf("odd").isUnknown()).isTrue();
    assertThat(keysAfterKilling(run.evictTags("\uD800"))).isEmpty();
  }

  @Test
  void anEvictionSurvivesAKillAndSparesTheRest() {
    assertThat(keysAfterKilling(startWithBooks().evictTags("austen", "byron")))
        .containsExactly("atlas", "odes");
  }

  @Test
  void alsoForAnEntryThatWasNoLongerInMemory() {
    startWithBooks().close();
    AppRun small = start("defaults.max-entries=1");

    assertThat(keysAfterKilling(small.evictTags("austen"))).containsExactly("atlas", "odes");
  }

  @Test
  void alsoWhenItHappensDuringASave() {
    AppRun run = startWithBooks();
    text.beforeEncode =
        object -> {
          if (object.equals("old emma")) {
            run.evictTags("austen");
          }
        };

    assertThat(run.save()).isTrue();

    assertThat(keysAfterKilling(run)).containsExactly("atlas", "odes");
  }

  @Test
  void whatIsLoadedAfterAnEvictionIsKeptByTheNextSave() {
    AppRun run = startWithBooks().evictTags("austen");
    run.tagged("emma", "austen").save();

    assertThat(keysAfterKilling(run)).contains("emma");
  }

  @Test
  void aKeyIsNotTakenForARepeatOfTagsWithTheSameBytes() throws IOException {
    byte[] bytes = EvictedTags.encode(Tags.of(List.of("austen")), tagScheme);
    try (KeyLogFile log = new KeyLogFile(volume, directory.resolve("log"), codec)) {
      log.create(directory.resolve("temporary"));
      log.append(KeyLogFile.Kind.KEY, bytes, false);
      log.append(KeyLogFile.Kind.TAGS, bytes, false);
      assertThat(log.hidesChanges()).isFalse();

      log.append(KeyLogFile.Kind.TAGS, bytes, false);
      assertThat(log.hidesChanges()).isTrue();
    }
  }

  @Test
  void entriesFromBeforeTheCacheWasTaggedGoWithAnyTag() {
    tagScheme = "";
    start().put("emma").stop();
    tagScheme = "by author";
    start().tagged("odes", "keats").stop();
    AppRun run = start();

    assertThat(run.books().keys()).containsExactly("odes", "emma");
    assertThat(run.evictTags("austen").books().keys()).containsExactly("odes");
    assertThat(keysAfterKilling(run)).containsExactly("odes");
  }

  @Test
  void soDoEntriesFromBeforeItWasTaggedDifferently() {
    startWithBooks().stop();
    tagScheme = "by author and publisher";
    AppRun run = start();

    assertThat(run.books().size()).isEqualTo(3);
    assertThat(run.evictTags("murray").books().keys()).isEmpty();
    assertThat(keysAfterKilling(run)).isEmpty();
  }

  @Test
  void aRollbackToNoTagsHonoursTheEvictionsOfTheVersionThatHadThem() {
    tagScheme = "";
    start().put("emma").stop();
    tagScheme = "by author";
    AppRun newer = start().evictTags("austen");
    tagScheme = "";

    assertThat(keysAfterKilling(newer)).isEmpty();
  }

  @Test
  void aCacheThatIsNoLongerTaggedKeepsTheTagsThatItHas() {
    startWithBooks().stop();
    tagScheme = "";
    start().stop();

    assertThat(keysAfterKilling(start().evictTags("austen"))).containsExactly("atlas", "odes");
  }

  @Test
  void aCacheThatWasNeverTaggedWritesAndLosesNothing() {
    tagScheme = "";
    AppRun run = startWarm("emma");
    int logBytes = run.snapshots.find("books").logBytes();

    run.evictTags("austen");

    assertThat(run.snapshots.find("books").logBytes()).isEqualTo(logBytes);
    assertThat(keysAfterKilling(run)).containsExactly("emma");
  }

  @Test
  void aDownloadCarriesTheTags() throws IOException {
    AppRun first = start().tagged("emma", "austen");
    try (InputStream download = first.snapshots.download(first.managed("books"))) {
      first.stop();
      Files.copy(download, snapshot(), StandardCopyOption.REPLACE_EXISTING);
    }

    assertThat(start().tagsOf("emma").list()).containsExactly("austen");
  }

  @Test
  void moreTagsThanOneEvictionTakesReachAnotherProcess() {
    AppRun first = start();
    IntStream.range(0, 600).forEach(i -> first.tagged("key " + i, "tag " + i));
    AppRun second = start();

    IntStream.range(1, 600).forEach(i -> second.evictTags("tag " + i));

    assertThat(first.watch().books().keys()).containsExactly("key 0");
  }
}

package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.springframework.util.FileSystemUtils;

class SnapshotFilesTest extends SnapshotScenario {

  @Test
  void theIntervalSavesOnlyWhatHasChangedOrIsGrowingOld() {
    AppRun instance = startWarm("a");
    instance.snapshots.saveChanged();
    assertThat(instance.status()).containsEntry("saves", 0L);

    instance.books().get("b", key -> "loaded");
    instance.snapshots.saveChanged();
    instance.snapshots.saveChanged();
    assertThat(instance.status()).containsEntry("saves", 1L);

    advanceMinutes(13 * 60);
    instance.snapshots.saveChanged();
    assertThat(instance.status()).containsEntry("saves", 2L);
  }

  @Test
  void aSaveHoldsUpNoWriter() {
    AppRun instance = start().put("a");
    text.beforeEncode =
        object -> {
          if (object.equals("old a")) {
            CompletableFuture.runAsync(() -> instance.put("b"))
                .orTimeout(30, TimeUnit.SECONDS)
                .join();
          }
        };

    instance.save();

    assertThat(instance.status()).containsEntry("savedEntries", 1L).containsEntry("skipped", 0L);
  }

  @Test
  void failedSavesLeaveTheLastGoodFileAndPileUpNothing() throws IOException {
    AppRun instance = startWarm("a", "b");
    byte[] good = Files.readAllBytes(snapshot());
    text.beforeEncode =
        object -> {
          if (object.equals("old a")) {
            throw new OutOfMemoryError("old a");
          }
        };

    for (int attempt = 0; attempt < 5; attempt++) {
      assertThat(instance.put("key " + attempt).save()).isFalse();
    }

    assertThat(snapshot()).hasBinaryContent(good);
    assertThat(files(".tmp")).isEmpty();
    assertThat(files(".log")).hasSize(2);
    assertThat(instance.problem()).contains("OutOfMemoryError").doesNotContain("old a");

    text.beforeEncode = object -> {};
    instance.snapshots.saveChanged();
    assertThat(instance.problem()).isNull();
    assertThat(keysAfterKilling(instance)).hasSize(7);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void pipesAndFoldersInPlaceOfItsFilesStopNeitherAStartNorASave() throws Exception {
    for (String name : List.of("books.snapshot", "larder.lock", "0123456789abcdef.process")) {
      assertThat(new ProcessBuilder("mkfifo", directory.resolve(name).toString()).start().waitFor())
          .isZero();
    }
    Files.createDirectory(directory.resolve("books.0123456789abcdef-1.log"));

    AppRun run = start().put("a");

    assertThat(run.problem()).contains("starts cold", "Not a regular file");
    advance(Peers.MAX_SILENCE);
    assertThat(run.save()).as(run.problem()).isTrue();
    assertThat(keysAfterKilling(run)).containsExactly("a");
  }

  @Test
  void aDirectoryThatCannotBeMadeIsReportedAndTriedAgain() throws IOException {
    Path obstacle = Files.createFile(directory.resolve("data"));
    directory = obstacle.resolve("snapshots");

    AppRun instance = start().put("a");
    assertThat(instance.save()).isFalse();
    assertThat(instance.problem()).contains("starts cold", "Saving to");

    Files.delete(obstacle);
    assertThat(instance.save()).isTrue();
    assertThat(instance.problem()).isNull();
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aDirectoryThatWasWipedIsMadeAndLockedAgain() throws IOException {
    AppRun instance = startWarm("a", "b");
    FileSystemUtils.deleteRecursively(directory);

    assertThat(instance.save()).isTrue();
    instance.books().remove("a");

    assertThat(directory.resolve("larder.lock")).exists();
    assertThat(keysAfterKilling(instance)).containsExactly("b");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void onlyTheOwnerCanReadAnything() throws IOException {
    directory = directory.resolve("new");
    start().put("a").save();

    assertThat(permissions(directory)).isEqualTo("rwx------");
    assertThat(files(""))
        .hasSize(4)
        .allSatisfy(f -> assertThat(permissions(f)).isEqualTo("rw-------"));
  }

  @Test
  void aCleanShutdownLeavesOnlyTheSnapshotAndTheLock() throws IOException {
    for (String leftover : List.of("books.%s-1.tmp", "books.%s-2.log", "%s.process")) {
      Path file = Files.createFile(directory.resolve(leftover.formatted("0123456789abcdef")));
      Files.setLastModifiedTime(file, FileTime.from(Instant.now().minusSeconds(60)));
    }

    start().put("a").stop();

    assertThat(files("")).containsExactly(snapshot(), directory.resolve("larder.lock"));
  }

  @Test
  void anyNameGetsASafeFileOfItsOwn() throws IOException {
    List<String> names =
        List.of(
            "books",
            "Books",
            "BOOKS",
            "../books",
            "/etc/x",
            "a/b",
            "a\\b",
            "a_b",
            "a.b",
            "..",
            "",
            " ",
            "con",
            "nul\0\n",
            "-rf",
            "é",
            "e\u0301",
            "书",
            "\uD800",
            "\uD801",
            "books.snapshot",
            "x".repeat(5000),
            "x".repeat(5001),
            CacheFiles.stem("Books"));
    AppRun first = start();
    names.forEach(name -> first.cache(name).put("index", "is " + names.indexOf(name)));
    first.stop();

    assertThat(files(".snapshot"))
        .hasSameSizeAs(names)
        .map(file -> file.getFileName().toString().toLowerCase(Locale.ROOT))
        .doesNotHaveDuplicates()
        .doesNotContain("con.snapshot")
        .allMatch(name -> name.matches("[a-z0-9_+][a-z0-9_+-]{0,80}\\.snapshot"));
    AppRun second = start();
    for (String name : names) {
      assertThat(second.cache(name).peek("index")).isEqualTo("is " + names.indexOf(name));
    }
  }

  @Test
  void aDownloadIsFoundUnderTheCachesOwnNameAndUsedOnce() throws IOException {
    AppRun source = start();
    source.cache("userProfiles").put("a", "downloaded");
    directory = Files.createDirectory(directory.resolve("other"));
    try (InputStream in = source.snapshots.download(source.managed("userProfiles"))) {
      Files.copy(in, directory.resolve("userProfiles.snapshot"));
    }

    AppRun target = start();
    assertThat(target.cache("userProfiles").peek("a")).isEqualTo("downloaded");
    target.cache("userProfiles").put("a", "changed");
    target.stop();

    assertThat(start().cache("userProfiles").peek("a")).isEqualTo("changed");
  }

  @Test
  void anotherCachesSnapshotIsNotRestored() throws IOException {
    start().put("a").stop();
    Files.copy(snapshot(), directory.resolve("authors.snapshot"));

    assertThat(start().cache("authors").keys()).isEmpty();
  }

  @Test
  void theIntactBlocksOfADamagedFileAreKeptAndSavedAgain() throws IOException {
    AppRun first = start();
    for (String key : List.of("c", "b", "a")) {
      first.books().put(key, key.repeat(70_000));
    }
    first.stop();
    byte[] damaged = Files.readAllBytes(snapshot());
    damaged[damaged.length / 2] ^= 1;
    Files.write(snapshot(), damaged);

    AppRun second = start();

    assertThat(second.problem()).contains("block 2 fails its checksum", ".unreadable");
    second.snapshots.saveChanged();
    assertThat(keysAfterKilling(second)).containsExactly("a", "c");
    assertThat(files(".unreadable").get(0)).hasBinaryContent(damaged);
  }

  @Test
  void filesThatCannotBeReadAreSetAsideUpToALimit() throws IOException {
    start().put("a").stop();
    byte[] sound = Files.readAllBytes(snapshot());

    for (int length = 0; length < 70; length += 10) {
      Files.write(snapshot(), Arrays.copyOf(sound, length));
      advanceMinutes(1);
      AppRun instance = start();
      assertThat(instance.books().keys()).isEmpty();
      assertThat(instance.problem()).contains("cannot be read");
      instance.stop();
    }

    assertThat(files(".unreadable")).map(Files::size).containsExactly(20L, 30L, 40L, 50L, 60L);
  }

  private static String permissions(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}

package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.spring.internal.codec.CodecProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.cache.interceptor.SimpleKey;

class ChangedKeysTest extends SnapshotScenario {

  @Test
  void anEvictedOrUpdatedKeyDoesNotComeBackHoweverManyKillsFollow() {
    AppRun instance = startWarm("evicted", "updated", "kept");
    instance.books().remove("evicted");
    instance.books().put("updated", "new");

    assertThat(keysAfterKilling(instance)).containsExactly("kept");
    assertThat(keysAfterKilling(start())).containsExactly("kept");
  }

  @Test
  void norDoesOneThatWasNoLongerInMemory() {
    start().put("evicted", "kept").stop();
    AppRun small = start("defaults.max-entries=1");

    assertThat(small.books().remove("evicted")).isFalse();

    assertThat(keysAfterKilling(small)).containsExactly("kept");
  }

  @Test
  void aClearMeansColdUntilTheNextSave() {
    AppRun instance = startWarm("a");
    instance.books().clear();
    assertThat(keysAfterKilling(instance)).isEmpty();

    instance = start();
    instance.books().clear();
    instance.put("b").save();
    assertThat(keysAfterKilling(instance)).containsExactly("b");
  }

  @Test
  void aChangeDuringASaveOutlivesThatSave() {
    AppRun instance = start().put("a", "b");
    text.beforeEncode =
        object -> {
          if (object.equals("old b")) {
            instance.books().remove("b");
          }
        };

    assertThat(instance.save()).isTrue();

    assertThat(instance.status()).containsEntry("savedEntries", 2L);
    assertThat(keysAfterKilling(instance)).containsExactly("a");
  }

  @Test
  void aKeyThatWasLoggedBeforeASaveIsLoggedAgainAfterIt() {
    AppRun instance = start().put("a");
    instance.save();
    instance.books().remove("a");

    assertThat(keysAfterKilling(instance)).isEmpty();
  }

  @Test
  void aChangeAfterShutdownIsStillLogged() {
    AppRun instance = start().put("a", "b", "c");
    instance.stop();

    instance.books().remove("a");
    instance.books().remove("b");

    assertThat(start().books().keys()).containsExactly("c");
  }

  @Test
  void anInterruptedCallerBreaksNothingAndStaysInterrupted() {
    start().put("a", "b", "c").stop();
    Thread.currentThread().interrupt();
    AppRun instance = start();
    instance.books().remove("a");
    assertThat(instance.save()).isTrue();
    instance.books().remove("b");

    assertThat(Thread.interrupted()).isTrue();
    assertThat(instance.problem()).isNull();
    assertThat(keysAfterKilling(instance)).containsExactly("c");
  }

  @Test
  void keysAreComparedByEqualityAndNotByTheirBytes() throws Exception {
    codec = CodecProvider.standard(getClass().getClassLoader(), List.of()).get();
    Object saved = new SimpleKey("a", new LinkedHashSet<>(List.of(1, 2)));
    Object equal = new SimpleKey("a", new LinkedHashSet<>(List.of(2, 1)));
    assertThat(codec.encode(saved)).isNotEqualTo(codec.encode(equal));
    AppRun instance = startWarm(saved, "7", 7, 7L);

    instance.books().remove(equal);
    instance.books().remove(7);

    assertThat(keysAfterKilling(instance)).containsExactly(7L, "7");
  }

  @Test
  void aKeyThatCannotBeEncodedMeansCold() {
    AppRun instance = startWarm("a");
    instance.books().remove(7);

    assertThat(keysAfterKilling(instance)).isEmpty();
  }

  @Test
  void aKeyThatCannotBeDecodedMeansCold() {
    AppRun instance = startWarm("a");
    instance.books().remove("gone");
    text.afterDecode = key -> WarmStartTest.refuse(key.equals("gone"));

    assertThat(keysAfterKilling(instance)).isEmpty();
  }

  @Test
  void aLogFromAnotherCodecMeansCold() {
    start().put("a").stop();
    text.version = "2";
    AppRun upgraded = start();
    upgraded.books().remove("other");
    text.version = "1";

    assertThat(keysAfterKilling(upgraded)).isEmpty();
  }

  @Test
  void aDamagedLogMeansCold() throws IOException {
    AppRun instance = startWarm("a", "b");
    Path log = files(".log").get(0);
    long emptyLength = Files.size(log);
    instance.books().remove("a");
    instance.close();
    byte[] sound = Files.readAllBytes(log);

    for (int at = 0; at < sound.length; at++) {
      byte[] flipped = sound.clone();
      flipped[at] ^= (byte) 0x80;
      Files.write(log, flipped);
      assertThat(keysAfterKilling(instance)).as("flipped at %d", at).isEmpty();
      if (at != emptyLength) {
        Files.write(log, Arrays.copyOf(sound, at));
        assertThat(keysAfterKilling(instance)).as("cut at %d", at).isEmpty();
      }
    }
  }

  @Test
  void aHotKeyIsLoggedOnceAndALoadNotAtAll() throws IOException {
    AppRun instance = start().put("a");
    long length = Files.size(files(".log").get(0));

    instance.put("a", "a", "a").books().get("b", key -> "loaded");

    assertThat(files(".log").get(0)).hasSize(length);
  }

  @Test
  void aLogThatFillsUpStopsGrowingAndMeansCold() throws IOException {
    start().put("a").stop();
    AppRun instance = start("snapshot.interval=none");

    for (int i = 0; i < 9; i++) {
      instance.books().remove(String.valueOf(i).repeat(1 << 20));
      assertThat(Files.size(files(".log").get(0))).isLessThanOrEqualTo(KeyLogFile.MAX_BYTES);
    }

    assertThat(keysAfterKilling(instance)).isEmpty();
  }

  @Test
  void aHalfFullLogBringsTheNextSaveForward() {
    AppRun instance = start().put("a");

    instance.books().remove("x".repeat(KeyLogFile.MAX_BYTES / 2));

    await().until(() -> instance.status().get("saves").equals(1L));
  }
}

package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.codec.CodecProvider;
import dev.larder.spring.internal.codec.KeyBytes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Which keys reach a snapshot, and what an evict of the others does. */
class StoredKeysTest extends SnapshotScenario {

  /** It has no equals, so no key of another JVM could be equal to it. */
  static final class OpaqueHandle {}

  private void useTheDefaultCodec() {
    String here = getClass().getPackageName();
    codec = CodecProvider.standard(getClass().getClassLoader(), List.of(here)).get();
  }

  @Test
  void aKeyThatWouldNotBeEqualInAnotherJvmIsSkippedAndCounted() {
    useTheDefaultCodec();
    AppRun run = start().put("a", new OpaqueHandle(), List.of(new OpaqueHandle()));

    run.save();

    assertThat(run.status()).containsEntry("savedEntries", 1L).containsEntry("skipped", 2L);
    assertThat(keysAfterKilling(run)).containsExactly("a");
  }

  @Test
  void anEvictWithAKeyThatCannotBeStoredStillEndsTheEqualOneThatWas() {
    useTheDefaultCodec();
    AppRun run = startWarm(List.of("id"));
    AppRun peer = start();
    assertThat(peer.books().size()).isOne();
    List<String> unstorable =
        new ArrayList<>(List.of("id")) {
          final Thread owner = Thread.currentThread();
        };

    assertThat(run.books().remove(unstorable)).isTrue();

    assertThat(peer.watch().books().keys()).isEmpty();
    assertThat(keysAfterKilling(run)).isEmpty();
  }

  @Test
  void aKeyThatWasModifiedAfterItWasStoredDoesNotComeBackAsAnother() {
    useTheDefaultCodec();
    List<String> reused = new ArrayList<>(List.of("alice"));
    AppRun run = start().put("a", reused);
    reused.set(0, "bob");

    run.save();

    assertThat(run.problem()).contains("key was modified", "java.util.ArrayList");
    assertThat(keysAfterKilling(run)).containsExactly("a");
  }

  @Test
  void oneKeyObjectThatIsModifiedBetweenTwoEvictsIsLoggedAsTwoKeys() {
    useTheDefaultCodec();
    AppRun run = startWarm("a", List.of("alice"), List.of("bob"));
    List<String> reused = new ArrayList<>(List.of("alice"));

    run.books().remove(reused);
    reused.set(0, "bob");
    run.books().remove(reused);

    assertThat(keysAfterKilling(run)).containsExactly("a");
  }

  @Test
  void anEvictEncodesItsKeyOnceForTheLogAndTheNextListener() {
    AppRun run = start();
    CheckedCodec checked = run.codecs.get();
    List<byte[]> sent = new ArrayList<>();
    run.books()
        .changes()
        .addListener(AppRun.listener(key -> sent.add(KeyBytes.encode(checked, key))));
    List<Object> encoded = Collections.synchronizedList(new ArrayList<>());
    text.beforeEncode = encoded::add;

    run.books().remove("a");

    assertThat(sent).containsExactly(new byte[] {'a'});
    assertThat(encoded).containsExactly("a");
  }
}

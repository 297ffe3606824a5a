package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.RedisTierTest.NO_LOAD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import dev.larder.snapshot.Codec;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Version 1 of what Redis holds. Releases run side by side in a deploy, so it never changes. */
class FormatTest {
  private static final String STREAM = "larder:1:{shop}:changes";
  private static final String GENERATIONS = "larder:1:{shop}:generations";
  private static final String ENTRY = "larder:1:{shop}:entry:shared:s=k";

  /** A v, and the start of the SHA-256 of the codec's name, a line feed and its version. */
  private static final String MARK = "v95e2b6ff";

  @RegisterExtension final Deployment deployment = new Deployment();

  private final RedisServer redis = deployment.redis;

  @Test
  void writesVersionOneEntries() {
    AppInstance a = start("1");
    a.shared().put("k", "text");
    a.shared().put("null", null);
    deployment.settle(a);
    a.shared().get("missing");

    String generation = redis.call("HGET", GENERATIONS, "shared");
    String header = generation + "[0-9a-f]{16}";
    assertThat(generation).matches("[0-9a-f]{16}");
    assertThat(redis.<String>call("GET", ENTRY)).matches(header + MARK + "text");
    assertThat(deployment.entry("s=null")).matches(header + "n");
    assertThat(deployment.entry("s=missing")).matches(header);
    assertThat(redis.<Long>call("TTL", ENTRY.replace("s=k", "s=missing"))).isBetween(1L, 60L);
    assertThat(redis.<List<String>>call("KEYS", "*")).hasSize(5).contains(STREAM);
  }

  @Test
  void labelsEntriesThatOutliveTheirTtlAndPassesOverFieldsAddedLater() {
    AppInstance a = start("1", "larder.caches.shared.stale-if-error=30s");
    a.shared().put("put", "text");
    deployment.settle(a);
    assertThat(deployment.entry("s=put"))
        .matches("[0-9a-f]{32}a ttl=3600000 stale=30000\n" + MARK + "text");

    String header = redis.call("HGET", GENERATIONS, "shared") + "fedcba9876543210";
    redis.call(
        "SET", ENTRY, header + "a later=x stale=1 ttl=700000\n" + MARK + "text", "EX", "600");
    assertThat(a.shop().shared("k", NO_LOAD)).isEqualTo("text");

    List<String> damaged =
        List.of(
            "a",
            "a\n",
            "a ttl=1\n",
            "a ttl=1 stale=1",
            "a ttl=1 stale=-1\n",
            "a ttl=1 stale=\n",
            "a ttl=99999999999999999999 stale=1\n",
            "a ttl=1 stale=9223372036854775807\n");
    for (String label : damaged) {
      redis.call("SET", ENTRY + "2", header + label + MARK + "text", "EX", "600");
      assertThat(a.shared().get("k2")).as(label).isNull();
    }
  }

  @Test
  void writesVersionOneMessages() {
    AppInstance a = start("1");
    List<Runnable> changes =
        List.of(
            () -> a.shared().put("k", "text"), () -> a.local().evict("k"), () -> a.local().clear());
    for (Runnable change : changes) {
      change.run();
      deployment.settle(a);
    }

    List<List<Object>> stream = redis.call("XRANGE", STREAM, "-", "+");
    List<Object> ids = stream.stream().map(message -> message.get(0)).toList();
    String from = (String) ((List<?>) stream.get(0).get(1)).get(3);
    assertThat(from).matches("[0-9a-f]{16}-[0-9]+");
    assertThat(stream.stream().map(message -> ((List<?>) message.get(1)).subList(0, 12).toArray()))
        .containsExactly(
            fields("", from, "reset", "", "", ""),
            fields(ids.get(0), from, "put", "shared", "s=k", MARK + "k"),
            fields(ids.get(1), from, "evict", "local", "s=k", MARK + "k"),
            fields(ids.get(2), from, "clear", "local", "", ""));
  }

  @Test
  void readsVersionOneAndPassesOverFieldsAddedLater() {
    AppInstance a = start("1");
    a.shop().local("k", () -> "old");
    a.shop().local("kept", () -> "old");

    redis.call("HSET", GENERATIONS, "shared", "0123456789abcdef");
    redis.call("SET", ENTRY, "0123456789abcdeffedcba9876543210" + MARK + "text", "EX", "600");
    String message = "XADD %s * prev %s from 00-1 op evict cache local entry s=k key %sk later x";
    redis.call(message.formatted(STREAM, a.position(), MARK).split(" "));
    deployment.settle(a);

    assertThat(a.shop().shared("k", NO_LOAD)).isEqualTo("text");
    assertThat(a.memory("local").keys()).containsExactly("kept");
  }

  @Test
  void writesTagsAndTheirEvictions() {
    start("1");
    AppInstance a = deployment.startBookshop();
    a.books().evict("scott");
    a.books().save(1, "a b,austen/v");
    deployment.settle(a);
    String generation = redis.call("HGET", GENERATIONS, "books");
    assertThat(redis.<String>call("GET", Deployment.ROOT + "entry:books:i=1"))
        .matches(
            generation + "[0-9a-f]{16}t 1 [0-9a-f]{16} a%20b austen\n" + MARK + "a b,austen/v");
    String tag = Deployment.ROOT + "tag:" + Bytes.digest("SHA-1", "a%20b");
    assertThat(redis.<List<String>>call("HGETALL", tag)).containsExactly("books", "1");

    a.books().evictBesidesBooks("a b", "eliot");
    a.books().evict("scott");
    deployment.settle(a);

    List<List<Object>> last = redis.call("XREVRANGE", STREAM, "+", "-", "COUNT", "2");
    assertThat(last.get(1).get(1))
        .asInstanceOf(LIST)
        .containsSequence("op", "reset", "cache", "reviews shelves", "entry", "", "key", "")
        .endsWith("tags", "a%20b eliot");
    assertThat(last.get(0).get(1)).asInstanceOf(LIST).containsSequence("cache", "", "entry");
    assertThat(redis.<String>call("HGET", GENERATIONS, "books")).matches("x[0-9a-f]{15}");
    assertThat(redis.<String>call("HGET", GENERATIONS, "books:first")).isEqualTo(generation);
  }

  @Test
  void tagsThatMakeNoSenseStandForAny() {
    start("1");
    AppInstance a = deployment.startBookshop();
    for (String tags : List.of("%", "%4", "%u12", "%41", "a  b", "x".repeat(300), "*")) {
      a.books().shelf(1, () -> "austen/v");
      redis.call("XADD", STREAM, "*", "prev", a.position(), "op", "reset", "tags", tags);
      deployment.settle(a);
      assertThat(a.memory("shelves").keys()).as(tags).isEmpty();
    }
  }

  @Test
  void aMessageThatMakesNoSenseClears() {
    AppInstance a = start("1");
    a.shop().local("k", () -> "old");

    redis.call("XADD", STREAM, "*", "hello", "world");
    deployment.settle(a);

    assertThat(a.memory("local").keys()).isEmpty();
  }

  @Test
  void theStreamIsCapped() {
    AppInstance a = start("1");
    String flood = "for i = 1, 101000 do redis.call('XADD', KEYS[1], '*', 'op', 'x') end";
    redis.call("EVAL", flood, "1", STREAM);

    a.local().evict("k");
    deployment.settle(a);

    assertThat(deployment.messages()).isBetween(100_000L, 100_200L);
  }

  @Test
  void namesCannotBreakOutOfTheirPlace() {
    KeyNames names = new KeyNames("}a:b\n");

    assertThat(Bytes.text(names.entry(KeyNames.escape("{c}:*"), "i=1")))
        .isEqualTo("larder:1:{%7Da%3Ab%0A}:entry:%7Bc%7D%3A%2A:i=1");
  }

  @Test
  void anotherCodecsValueIsAMissAndItsKeyAReasonToClear() {
    AppInstance old = start("1");
    AppInstance next = start("2");
    old.shop().shared("k", () -> "old release's");
    deployment.awaitValue("s=k");
    assertThat(next.shop().shared("k", () -> "loaded")).isEqualTo("loaded");
    next.shop().shared("other", () -> "loaded");
    next.shop().local("other", () -> "loaded");
    deployment.awaitValue("s=other");

    old.shop().delete("k");
    deployment.settle(old, next);

    assertThat(next.local().get("other")).isNull();
    assertThat(next.shared().get("other")).isNull();
  }

  @Test
  void anInstanceThatOnlyInvalidatesStillRemovesSharedEntries() {
    AppInstance sharing = start("1");
    AppInstance invalidating = deployment.start("larder.caches.shared.cluster=invalidate");
    sharing.shared().put("k", "old");
    deployment.settle(sharing, invalidating);

    invalidating.shared().put("k", "new");
    deployment.settle(sharing, invalidating);

    assertThat(sharing.shared().get("k")).isNull();
  }

  private AppInstance start(String codecVersion, String... settings) {
    deployment.beans =
        context ->
            context.registerBean(Codec.class, () -> new PlainTextCodec(codecVersion, use -> {}));
    return deployment.start(settings);
  }

  private static Object[] fields(
      Object prev, String from, String op, String cache, String entry, String key) {
    return new Object[] {
      "prev", prev, "from", from, "op", op, "cache", cache, "entry", entry, "key", key
    };
  }
}

package dev.larder.spring.internal.redis;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * What an eviction by tag costs Redis. It asserts commands, and prints times for {@code -Dentries}
 * and {@code -Dcaches}.
 */
class TagCostTest {
  private static final int ENTRIES = Integer.getInteger("entries", 2_000);
  private static final int CACHES = Integer.getInteger("caches", 20);
  private static final int BATCH = 1_000;

  @RegisterExtension final Deployment deployment = new Deployment();
  private final RedisServer redis = deployment.redis;

  @Test
  void anEvictionCostsTheSameHoweverManyEntriesItEnds() {
    AppInstance a =
        deployment.startBookshop(
            "larder.defaults.cluster=shared", "larder.defaults.max-entries=1000");
    for (int i = 1; i < CACHES; i++) {
      a.cache("cache" + i).put("k", "v");
    }
    for (int from = 0; from < ENTRIES; from += BATCH) {
      List<Integer> batch = IntStream.range(from, from + BATCH).boxed().toList();
      a.books().books(batch, ids -> ids.stream().collect(toMap(id -> id, id -> "austen/v")));
      a.awaitFills();
    }
    // So that Redis knows the script, and the JVM its classes.
    a.books().evict("scott");
    deployment.settle(a);
    assertThat(redis.<Long>call("DBSIZE")).isGreaterThan(ENTRIES);
    redis.call("CONFIG", "RESETSTAT");
    ScriptLog scripts = new ScriptLog(redis);

    a.books().evict("austen");
    deployment.settle(a);

    assertThat(calls("hset")).isLessThanOrEqualTo(3 + CACHES / 1_000);
    assertThat(calls("del")).isOne();
    assertThat(a.cache("books").get(0)).isNull();
    long micros = scripts.calls(Script.EVICT_TAGS).get(0).micros();
    System.out.printf("%d entries, %d caches: %d microseconds%n", ENTRIES, CACHES, micros);
  }

  private long calls(String command) {
    return Long.parseLong(redis.info("cmdstat_" + command).replaceAll("calls=(\\d+).*", "$1"));
  }
}

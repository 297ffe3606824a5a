package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What many ids in one call cost in round trips, as Redis counts them. */
class SharedBatchTest {
  private static final String[] SYNC = {
    "larder.caches.books.cluster-sync=true", "larder.caches.books.load-timeout=10m"
  };

  private final List<List<Integer>> loads = new ArrayList<>();

  static Stream<Named<Supplier<Topology>>> topologies() {
    return Stream.of(
        Named.of("one server", () -> new Topology.Single(new RedisServer())),
        Named.of("Sentinel", SentinelGroup::new),
        Named.of("Cluster", ShardedGroup::new));
  }

  @ParameterizedTest
  @MethodSource("topologies")
  void aBatchIsOneLookupAndItsTagsReachTheOtherClient(Supplier<Topology> servers) {
    try (Deployment deployment = new Deployment(servers.get())) {
      AppInstance lettuce = deployment.startBookshop(SYNC);
      deployment.driver = Driver.JEDIS;
      AppInstance jedis = deployment.startBookshop(SYNC);

      for (List<AppInstance> pair : List.of(List.of(lettuce, jedis), List.of(jedis, lettuce))) {
        AppInstance first = pair.get(0);
        first.books().books(ids(0, 90), this::load);
        first.awaitFills();
        loads.clear();
        ScriptLog scripts = new ScriptLog(deployment.redis);

        assertThat(pair.get(1).books().books(ids(0, 100), this::load)).hasSize(100);

        assertThat(scripts.calls(Script.LOOKUP)).hasSize(1);
        assertThat(loads).containsExactly(ids(90, 100));
        pair.get(1).awaitFills();
        first.books().evict("austen");
        deployment.settle(lettuce, jedis);
        assertThat(pair.get(1).cache("books").get(0)).isNull();
        assertThat(first.cache("books").get(99)).isNull();
      }
    }
  }

  @Test
  void theStoresAndEvictionsOfABatchShareTheirScripts() {
    try (Deployment deployment = new Deployment()) {
      AppInstance a = deployment.startBookshop();
      AppInstance b = deployment.startBookshop();
      ScriptLog scripts = new ScriptLog(deployment.redis);

      // The first goes at once. The delay stands for its round trip, during which the others come.
      CompletableFuture<Void> gate = a.network().delayRequestsWith(Script.FILL.sha1);
      a.books().books(ids(0, 100), this::load);
      gate.complete(null);
      a.awaitFills();
      b.books().books(ids(0, 100), this::load);
      gate = a.network().delayRequestsWith(Script.PUBLISH.sha1);
      a.books().delete(ids(0, 100));
      gate.complete(null);
      deployment.settle(a, b);

      assertThat(loads).hasSize(1);
      assertThat(scripts.calls(Script.FILL)).hasSizeBetween(1, 2);
      assertThat(scripts.calls(Script.PUBLISH)).hasSizeBetween(1, 2);
      assertThat(b.memory("books").size()).isZero();
      assertThat(deployment.redis.<List<String>>call("KEYS", "*:entry:*")).isEmpty();
    }
  }

  @Test
  void underClusterSyncEachIdIsLoadedByOneInstance() {
    try (Deployment deployment = new Deployment()) {
      AppInstance a = deployment.startBookshop(SYNC);
      AppInstance b = deployment.startBookshop(SYNC);
      ScriptLog scripts = new ScriptLog(deployment.redis);
      CompletableFuture<Map<Integer, String>> slow = new CompletableFuture<>();
      CompletableFuture<Map<Integer, String>> first = a.books().booksLater(ids(0, 60), ids -> slow);
      await().until(() -> slow.getNumberOfDependents() > 0);
      assertThat(scripts.calls(Script.LOOKUP)).hasSize(1);
      assertThat(scripts.calls(Script.LOCK).get(0).keys()).isEqualTo(2 + 2 * 60);

      CompletableFuture<Map<Integer, String>> second =
          b.books().booksLater(ids(40, 100), ids -> CompletableFuture.completedFuture(load(ids)));
      await().until(() -> b.meter("books", "locks") > 0);
      slow.complete(booksOf(ids(0, 60)));

      assertThat(first.join()).hasSize(60);
      assertThat(second.join()).hasSize(60);
      assertThat(loads).containsExactly(ids(60, 100));
    }
  }

  @Test
  void aBatchThatWouldHoldUpRedisIsAnsweredInParts() {
    try (Deployment deployment = new Deployment()) {
      AppInstance a = deployment.startBookshop();
      AppInstance b = deployment.startBookshop();
      a.books().books(ids(0, 2_500), this::load);
      ids(-5, 0).forEach(id -> a.books().save(id, "austen/" + "x".repeat(1_500_000)));
      a.awaitFills();
      deployment.settle(a, b);
      ScriptLog scripts = new ScriptLog(deployment.redis);

      assertThat(b.books().books(ids(0, 2_500), this::load)).isEqualTo(booksOf(ids(0, 2_500)));
      assertThat(scripts.calls(Script.LOOKUP)).hasSize(3);
      assertThat(b.books().books(ids(-5, 0), this::load)).hasSize(5);
      assertThat(scripts.calls(Script.LOOKUP)).hasSize(3 + 2);
      assertThat(loads).hasSize(1);
    }
  }

  @Test
  void aBatchDoesNotReadBackAnIdWhoseEvictionIsQueuedAndGoesOnWithoutRedis() {
    try (Deployment deployment = new Deployment()) {
      AppInstance a = deployment.startBookshop();
      AppInstance b = deployment.startBookshop();
      b.books().books(ids(0, 5), this::load);
      b.awaitFills();
      CompletableFuture<Void> gate = a.network().delayRequestsWith("s=another");
      a.local().evict("another");
      await().until(() -> a.network().isHolding("s=another"));

      a.books().delete(List.of(3));
      CompletableFuture<?> read =
          a.books().booksLater(ids(0, 5), ids -> CompletableFuture.completedFuture(load(ids)));
      gate.complete(null);
      read.join();
      a.cutOff();
      a.books().books(ids(4, 7), this::load);

      assertThat(loads).containsExactly(ids(0, 5), List.of(3), ids(5, 7));
      await().until(() -> a.meter("books", "requests.size") == 0);
    }
  }

  private Map<Integer, String> load(List<Integer> ids) {
    loads.add(List.copyOf(ids));
    return booksOf(ids);
  }

  private static Map<Integer, String> booksOf(List<Integer> ids) {
    return ids.stream().collect(Collectors.toMap(Function.identity(), id -> "austen/" + id));
  }

  private static List<Integer> ids(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }
}

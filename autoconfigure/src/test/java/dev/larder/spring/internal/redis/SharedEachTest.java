package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheableEach;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import reactor.core.publisher.Mono;

/** {@code @CacheableEach} on two instances that share a cache. */
class SharedEachTest {
  private static final Duration SOON = Duration.ofSeconds(30);

  @RegisterExtension final Deployment deployment = new Deployment();

  /** Gives each id the answer, once that has come. */
  static class Source {
    final List<List<String>> asked = new CopyOnWriteArrayList<>();
    final CompletableFuture<String> answer = new CompletableFuture<>();

    Source answering(String value) {
      answer.complete(value);
      return this;
    }

    Map<String, String> read(List<String> ids) {
      asked.add(ids);
      return ids.stream().collect(Collectors.toMap(id -> id, id -> answer.join()));
    }
  }

  static class Batches {
    @CacheableEach(cacheNames = "shared", key = "#id", batchSize = 60)
    public Map<String, String> some(List<String> ids, Source source) {
      return source.read(ids);
    }

    @CacheableEach(cacheNames = "shared", key = "#id", batchSize = 60)
    public Mono<Map<String, String>> mono(List<String> ids, Source source) {
      return Mono.fromSupplier(() -> source.read(ids));
    }

    @CacheEvictEach("shared")
    public void delete(List<String> ids) {}
  }

  interface Way {
    Map<String, String> call(AppInstance instance, List<String> ids, Source source);
  }

  static Stream<Way> ways() {
    return Stream.of(
        (instance, ids, source) -> batches(instance).some(ids, source),
        (instance, ids, source) -> batches(instance).mono(ids, source).block());
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aBatchTakesOneLookupAndRunsForWhatRedisLacks(Way way) {
    AppInstance a = start();
    AppInstance b = start();
    way.call(a, ids(0, 90), new Source().answering("a"));
    a.awaitFills();
    ScriptLog scripts = new ScriptLog(deployment.redis);
    Source source = new Source().answering("b");

    Map<String, String> answer = way.call(b, ids(0, 100), source);

    assertThat(answer.keySet()).containsExactlyElementsOf(ids(0, 100));
    assertThat(answer).containsEntry("k89", "a").containsEntry("k90", "b");
    assertThat(source.asked).containsExactly(ids(90, 100));
    assertThat(scripts.calls(Script.LOOKUP)).hasSize(1);
    b.awaitFills();
    assertThat(a.shop().shared("k99", () -> "own")).isEqualTo("b");
  }

  @Test
  void anEvictReachesTheOtherInstanceAndRedis() {
    AppInstance a = start();
    AppInstance b = start();
    batches(a).some(ids(0, 3), new Source().answering("old"));
    a.awaitFills();

    batches(b).delete(ids(0, 2));
    deployment.settle(a, b);

    assertThat(batches(a).some(ids(0, 3), new Source().answering("new")).values())
        .containsExactly("new", "new", "old");
  }

  @Test
  void withoutRedisTheMethodAnswers() {
    AppInstance a = start();
    a.cutOff();

    assertThat(batches(a).some(ids(0, 2), new Source().answering("own"))).hasSize(2);
    assertThat(batches(a).mono(ids(2, 4), new Source().answering("own")).block()).hasSize(2);
  }

  @ParameterizedTest
  @MethodSource("ways")
  void underClusterSyncInstancesShareTheirCommonIds(Way way) {
    AppInstance a = start(ClusterSyncTest.SETTINGS);
    AppInstance b = start(ClusterSyncTest.SETTINGS);
    Source slow = new Source();
    Source other = new Source().answering("b");
    var first = inBackground(() -> batches(a).some(List.of("x", "y"), slow));
    await().until(() -> !slow.asked.isEmpty());

    var second = inBackground(() -> way.call(b, List.of("z", "y", "x"), other));
    await().until(() -> b.meter("shared", "locks") == 3);
    slow.answering("a");

    assertThat(first).succeedsWithin(SOON).isEqualTo(Map.of("x", "a", "y", "a"));
    assertThat(second).succeedsWithin(SOON).isEqualTo(Map.of("z", "b", "y", "a", "x", "a"));
    assertThat(other.asked).containsExactly(List.of("z"));
  }

  @Test
  void aPublisherWithoutASubscriberTakesNoLock() {
    AppInstance a = start(ClusterSyncTest.SETTINGS);
    ScriptLog scripts = new ScriptLog(deployment.redis);
    batches(a).mono(ids(0, 2), new Source());

    var other = inBackground(() -> batches(a).some(ids(0, 2), new Source().answering("own")));

    assertThat(other).succeedsWithin(SOON);
    assertThat(scripts.calls(Script.LOOKUP)).hasSize(1);
  }

  @Test
  void oneInstanceRefreshesABatchAndTheOtherTakesItsValues() {
    AppInstance a = start("larder.caches.shared.refresh-after=50%");
    AppInstance b = start("larder.caches.shared.refresh-after=50%");
    List<String> ids = ids(0, 2);
    batches(a).some(ids, new Source().answering("old"));
    a.awaitFills();
    a.memory("shared").changes().discardAll();
    ids.forEach(id -> deployment.keepFor("s=" + id, Duration.ofMinutes(10)));
    Source slow = new Source();
    await().until(() -> batches(a).some(ids, slow).size() == 2 && !slow.asked.isEmpty());

    // By its second try, the first has given way.
    await()
        .until(
            () -> {
              assertThat(batches(b).some(ids, slow).values()).containsOnly("old");
              return b.meter("shared", "lookups", "result", "hit") >= 3 * ids.size();
            });
    slow.answering("new");

    await().until(() -> batches(b).some(ids, slow).equals(Map.of("k0", "new", "k1", "new")));
    assertThat(slow.asked).containsExactly(ids);
  }

  private AppInstance start(String... settings) {
    deployment.beans = context -> context.registerBean(Batches.class);
    return deployment.start(settings);
  }

  private static Batches batches(AppInstance instance) {
    return instance.context().getBean(Batches.class);
  }

  private static List<String> ids(int from, int to) {
    return IntStream.range(from, to).mapToObj(number -> "k" + number).toList();
  }

  private static <T> CompletableFuture<T> inBackground(Supplier<T> call) {
    return CompletableFuture.supplyAsync(call, task -> new Thread(task).start());
  }
}

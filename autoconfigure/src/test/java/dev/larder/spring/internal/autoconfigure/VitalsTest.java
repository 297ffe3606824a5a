package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.WHOLE;
import static dev.larder.spring.internal.autoconfigure.Contexts.health;
import static dev.larder.spring.internal.autoconfigure.Contexts.problems;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Evicter;
import dev.larder.Hooks;
import dev.larder.Lease;
import dev.larder.RemovalCause;
import dev.larder.internal.Engine;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.registry.CacheRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

/** What a cache holds outside its bound shows in meters, and its troubles in health. */
class VitalsTest {
  private final ApplicationContextRunner runner =
      WHOLE.withPropertyValues(
          "spring.cache.cache-names=books,authors", "larder.defaults.prefetch-concurrency=0");

  @Test
  void loadsFillsAndPrefetchesEachHaveAGauge() {
    runner.run(
        context -> {
          Engine<Object, Object> books = engine(context, "books");
          CompletableFuture<Object> source = new CompletableFuture<>();
          books.getAsync("load", key -> source);
          var fills = List.of(books.access().beginFill(1), books.access().beginFill(2));
          List<Lease<Object>> prefetches = prefetch(books, 3);

          assertThat(gauge(context, "larder.loads.shared")).isEqualTo(1);
          assertThat(gauge(context, "larder.fills.open")).isEqualTo(fills.size());
          assertThat(gauge(context, "larder.prefetches.queued")).isEqualTo(3);
          assertThat(gauge(context, "larder.troubles")).isZero();
          assertThat(health(context).toString()).doesNotContain("problems", "queues");

          source.complete("loaded");
          prefetches.forEach(Lease::close);
          assertThat(gauge(context, "larder.loads.shared")).isZero();
          assertThat(gauge(context, "larder.prefetches.queued")).isZero();
        });
  }

  @Test
  void valuesThatWaitForTheHookHaveGauges() {
    List<Runnable> inFirstHook = new ArrayList<>();
    withRemovalHook(value -> runOnce(inFirstHook))
        .withBean(
            "weigher",
            LarderCustomizer.class,
            () -> (name, builder) -> builder.maxWeight(100).weigher((key, value) -> 10))
        .run(
            context -> {
              Engine<Object, Object> books = engine(context, "books");
              List<Double> seen = new ArrayList<>();
              inFirstHook.add(
                  () -> {
                    seen.add(gauge(context, "larder.disposals.waiting"));
                    seen.add(gauge(context, "larder.disposals.weight"));
                  });
              List.of(1, 2, 3).forEach(key -> books.put(key, "value"));

              books.clear();

              assertThat(seen).containsExactly(3.0, 30.0);
              assertThat(gauge(context, "larder.disposals.waiting")).isZero();
            });
  }

  @Test
  void callsThatWaitForTheEvicterHaveAGauge() {
    List<Runnable> inFirstCall = new ArrayList<>();
    Evicter<Object> evicter =
        key -> {
          runOnce(inFirstCall);
          return false;
        };
    runner
        .withBean(LarderCustomizer.class, () -> (name, builder) -> builder.evicter(evicter))
        .run(
            context -> {
              Engine<Object, Object> books = engine(context, "books");
              List<Double> seen = new ArrayList<>();
              inFirstCall.add(
                  () -> {
                    books.lease(2, key -> "two").close();
                    seen.add(gauge(context, "larder.evicter.queued"));
                  });

              books.lease(1, key -> "one").close();

              // The first lease, the last release and the question.
              assertThat(seen).containsExactly(3.0);
              assertThat(gauge(context, "larder.evicter.queued")).isZero();
            });
  }

  @Test
  void aQueueAtItsLimitIsAProblemInHealth() {
    runner.run(
        context -> {
          Engine<Object, Object> books = engine(context, "books");
          List<Lease<Object>> queued = prefetch(books, 10_000);
          for (int attempt = 0; attempt < 3; attempt++) {
            assertThatThrownBy(() -> books.prefetch("more", key -> "value"))
                .isInstanceOf(RejectedExecutionException.class);
          }

          assertThat(problems(context))
              .singleElement()
              .asString()
              .contains("source=cache", "prefetch-concurrency", "[books]");
          assertThat(health(context))
              .extracting("caches.books.queues.queuedPrefetches")
              .isEqualTo(queued.size());
          assertThat(gauge(context, "larder.troubles")).isEqualTo(1);
        });
  }

  @Test
  void aFailingHookIsOneProblemForAllItsCachesAndShowsNoValue() {
    withRemovalHook(value -> Integer.parseInt(value.toString()))
        .run(
            context -> {
              for (String name : List.of("books", "authors")) {
                engine(context, name).put(1, "secret");
                engine(context, name).remove(1);
              }

              assertThat(problems(context))
                  .singleElement()
                  .asString()
                  .contains("The removal hook failed", "NumberFormatException", "[authors, books]")
                  .doesNotContain("secret");
            });
  }

  private ApplicationContextRunner withRemovalHook(Consumer<Object> hook) {
    Hooks<Object, Object> hooks =
        new Hooks<>() {
          @Override
          public void onRemoval(Object key, Object value, RemovalCause cause) {
            hook.accept(value);
          }
        };
    return runner.withBean(LarderCustomizer.class, () -> (name, builder) -> builder.hooks(hooks));
  }

  private static void runOnce(List<Runnable> steps) {
    if (!steps.isEmpty()) {
      steps.remove(0).run();
    }
  }

  private static List<Lease<Object>> prefetch(Engine<Object, Object> cache, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> cache.prefetch("prefetch " + i, key -> "value"))
        .toList();
  }

  private static Engine<Object, Object> engine(ApplicationContext context, String name) {
    return context.getBean(CacheRegistry.class).find(name).engine();
  }

  private static double gauge(ApplicationContext context, String name) {
    return context.getBean(MeterRegistry.class).get(name).tag("cache", "books").gauge().value();
  }
}

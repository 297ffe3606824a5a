package dev.larder.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.support.Background;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/** A budget and its caches on fake clocks, with no background thread. A value is its own weight. */
final class Household implements AutoCloseable {
  static final int ENTRY = 100;

  final MemoryBudget budget;

  private final Background background = new Background(getClass().getClassLoader());
  private final List<Engine<Integer, Integer>> caches = new ArrayList<>();
  private long nanos;

  /** Loads overlap, so only the caches' clock counts them. */
  private long loadNanos;

  Household(long bytes) {
    background.close();
    budget = new MemoryBudget(bytes, background, () -> nanos);
  }

  Engine<Integer, Integer> cache() {
    return cache(0, builder -> {});
  }

  Engine<Integer, Integer> cache(
      long minBytes, Consumer<EngineBuilder<Integer, Integer>> settings) {
    EngineBuilder<Integer, Integer> builder =
        new EngineBuilder<Integer, Integer>()
            .background(background)
            .timeSource(() -> nanos + loadNanos)
            .weigher((key, value) -> value)
            .budget(budget, minBytes);
    settings.accept(builder);
    caches.add(builder.build());
    return caches.get(caches.size() - 1);
  }

  static void fill(Engine<Integer, Integer> cache, int entries) {
    IntStream.range(0, entries).forEach(key -> cache.put(key, ENTRY));
  }

  static IntSupplier uniform(int keys) {
    SplittableRandom random = new SplittableRandom(keys);
    return () -> random.nextInt(keys);
  }

  /** Low keys are the more popular, about as by Zipf's law. */
  static IntSupplier skewed(int keys) {
    SplittableRandom random = new SplittableRandom(keys);
    return () -> (int) Math.pow(keys, random.nextDouble());
  }

  static IntSupplier loop(int keys) {
    int[] next = {0};
    return () -> next[0]++ % keys;
  }

  static IntSupplier scan() {
    return loop(Integer.MAX_VALUE);
  }

  /** Returns a quarter of a second's requests, whose loads take this long. */
  Runnable traffic(Engine<Integer, Integer> cache, int perSecond, IntSupplier keys, long micros) {
    return () -> {
      for (int i = 0; i < perSecond / 4; i++) {
        load(cache, keys.getAsInt(), micros);
      }
    };
  }

  void load(Engine<Integer, Integer> cache, int key, long micros) {
    cache.get(
        key,
        missed -> {
          loadNanos += 1_000 * micros;
          return ENTRY;
        });
  }

  void run(int seconds, Runnable... traffic) {
    for (int tick = 0; tick < 4 * seconds; tick++) {
      List.of(traffic).forEach(Runnable::run);
      tick();
    }
  }

  void tick() {
    nanos += 250_000_000;
    caches.forEach(cache -> cache.upkeep().maintain());
    budget.maintain();
    assertThat(weight()).isLessThanOrEqualTo(budget.bytes());
  }

  double hitRatio(Engine<Integer, Integer> cache, int seconds, Runnable... traffic) {
    var before = cache.stats();
    run(seconds, traffic);
    double hits = cache.stats().hits() - before.hits();
    return hits / (hits + cache.stats().misses() - before.misses());
  }

  long weight() {
    return caches.stream().mapToLong(Engine::weight).sum();
  }

  /** Checks that the books agree with the caches. */
  void verify() {
    caches.forEach(cache -> cache.upkeep().verify());
    List<BudgetMember> members = caches.stream().map(cache -> cache.contents().member()).toList();
    assertThat(weight()).isLessThanOrEqualTo(budget.used());
    assertThat(members.stream().mapToLong(BudgetMember::share).sum()).isEqualTo(budget.used());
  }

  @Override
  public void close() {
    verify();
    caches.forEach(Engine::close);
    assertThat(budget.used()).isZero();
    assertThat(budget.members()).isZero();
  }
}

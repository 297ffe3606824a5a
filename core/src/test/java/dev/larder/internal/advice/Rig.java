package dev.larder.internal.advice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.larder.Larder;
import dev.larder.Policy;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;

/** A watched cache, beside a real LRU cache of each size on its curve. All get the same traffic. */
final class Rig implements AutoCloseable {

  final Engine<Integer, Integer> cache;

  private final AtomicLong nanos = new AtomicLong();
  private final List<Engine<Integer, Integer>> references = new ArrayList<>();

  Rig(long bound) {
    this(bound, builder -> {});
  }

  Rig(long bound, Consumer<Larder.Builder<Integer, Integer>> settings) {
    this(bound, Policy.LRU, settings);
  }

  Rig(long bound, Policy policy, Consumer<Larder.Builder<Integer, Integer>> settings) {
    cache =
        builder(bound, settings.andThen(builder -> builder.policy(policy)))
            .observer(SizeAdvisor::new)
            .build();
    for (long size : new long[] {bound / 4, bound / 2, bound, bound * 2, bound * 4}) {
      references.add(builder(size, settings).build());
    }
  }

  private EngineBuilder<Integer, Integer> builder(
      long bound, Consumer<Larder.Builder<Integer, Integer>> settings) {
    Larder.Builder<Integer, Integer> builder = Larder.builder();
    builder.timeSource(nanos::get).weigher((key, value) -> 1).maxWeight(bound);
    settings.accept(builder);
    return (EngineBuilder<Integer, Integer>) builder;
  }

  /** Makes requests a millisecond apart, each a get and then a put if it missed. */
  void request(int count, IntSupplier keys) {
    run(
        count,
        keys,
        (larder, key) -> {
          if (larder.get(key) == null) {
            larder.put(key, key);
          }
        });
  }

  void run(int count, IntSupplier keys, ObjIntConsumer<Larder<Integer, Integer>> action) {
    List<Engine<Integer, Integer>> all = all();
    for (int i = 1; i <= count; i++) {
      int key = keys.getAsInt();
      all.forEach(larder -> action.accept(larder, key));
      nanos.addAndGet(1_000_000);
      if (i % 100 == 0) {
        all.forEach(engine -> engine.upkeep().maintain());
      }
    }
  }

  List<Engine<Integer, Integer>> all() {
    return Stream.concat(Stream.of(cache), references.stream()).toList();
  }

  SizeAdvisor advisor() {
    return (SizeAdvisor) cache.contents().observer();
  }

  Curve curve() {
    cache.upkeep().maintain();
    return advisor().curve();
  }

  double[] ratios() {
    return curve().points().stream().mapToDouble(Curve.Point::hitRatio).toArray();
  }

  /** Checks each point against the cache that really has that size. */
  void assertCurveIsWithin(double tolerance) {
    double[] real =
        references.stream()
            .map(Larder::stats)
            .mapToDouble(stats -> (double) stats.hits() / (stats.hits() + stats.misses()))
            .toArray();
    assertThat(ratios()).containsExactly(real, within(tolerance));
  }

  @Override
  public void close() {
    all().forEach(Larder::close);
  }
}

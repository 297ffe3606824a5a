package dev.larder.spring.internal.metrics;

import dev.larder.Stats;
import dev.larder.spring.internal.metrics.MeterSet.Column;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import java.util.function.ToDoubleFunction;

/**
 * The {@code cache.*} meters. Micrometer registers them, so they match other providers' exactly.
 */
final class StandardMeters {
  private final Column<ManagedCache> size;
  private final Column<ManagedCache> hits;
  private final Column<ManagedCache> misses;
  private final Column<ManagedCache> evictions;
  private final Column<ManagedCache> puts;

  private StandardMeters(MeterTable<ManagedCache> table) {
    size = table.column(Total.SUM, cache -> cache.engine().size());
    hits = count(table, Stats::hits);
    misses = count(table, Stats::misses);
    evictions = count(table, Stats::evictions);
    puts = count(table, Stats::puts);
  }

  static void addTo(MeterTable<ManagedCache> table) {
    StandardMeters meters = new StandardMeters(table);
    table.add(
        "cache.size",
        Tags.empty(),
        (set, tags, registry) -> meters.new Readings(set, tags).bindTo(registry));
    // That binds these too. They are listed so that they can be removed.
    MeterTable.Binder<ManagedCache> bound = (set, tags, registry) -> {};
    table.add("cache.gets", Tags.of("result", "hit"), bound);
    table.add("cache.gets", Tags.of("result", "miss"), bound);
    table.add("cache.evictions", Tags.empty(), bound);
    table.add("cache.puts", Tags.empty(), bound);
  }

  private static Column<ManagedCache> count(
      MeterTable<ManagedCache> table, ToDoubleFunction<Stats> count) {
    return table.column(Total.COUNT, CacheMeters.ofStats(count));
  }

  private static String labelIn(Tags tags) {
    return tags.stream()
        .filter(tag -> tag.getKey().equals("cache"))
        .map(Tag::getValue)
        .findAny()
        .orElseThrow();
  }

  private final class Readings extends CacheMeterBinder<MeterSet<ManagedCache>> {
    private final MeterSet<ManagedCache> set;

    Readings(MeterSet<ManagedCache> set, Tags tags) {
      super(set, labelIn(tags), tags);
      this.set = set;
    }

    @Override
    protected Long size() {
      return (long) set.read(size);
    }

    @Override
    protected long hitCount() {
      return (long) set.read(hits);
    }

    @Override
    protected Long missCount() {
      return (long) set.read(misses);
    }

    @Override
    protected Long evictionCount() {
      return (long) set.read(evictions);
    }

    @Override
    protected long putCount() {
      return (long) set.read(puts);
    }

    @Override
    protected void bindImplementationSpecificMetrics(MeterRegistry registry) {}
  }
}

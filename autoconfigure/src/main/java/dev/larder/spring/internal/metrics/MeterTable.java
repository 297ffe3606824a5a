package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.metrics.MeterSet.Column;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Lists a feature's meters, and how each is read. Fill it before the first cache comes.
 *
 * @param <T> what is read of each cache
 */
public final class MeterTable<T> {

  /** Registers one meter of a set. */
  interface Binder<T> {
    void bind(MeterSet<T> set, Tags tags, MeterRegistry registry);
  }

  private record Row<T>(String name, Tags tags, Predicate<T> condition, Binder<T> binder) {}

  private final String prefix;
  private final Predicate<T> condition;
  private final List<Predicate<T>> conditions;
  private final List<Column<T>> columns;
  private final List<Row<T>> rows;

  /** Makes a table of meters whose names start with this. */
  public MeterTable(String prefix) {
    this.prefix = prefix;
    condition = cache -> true;
    conditions = new ArrayList<>(List.of(condition));
    columns = new ArrayList<>();
    rows = new ArrayList<>();
  }

  private MeterTable(MeterTable<T> whole, Predicate<T> condition) {
    this.condition = condition;
    prefix = whole.prefix;
    conditions = whole.conditions;
    columns = whole.columns;
    rows = whole.rows;
  }

  /** Returns a part of this table, for meters that exist only where a cache meets the condition. */
  public MeterTable<T> onlyFor(Predicate<T> condition) {
    conditions.add(condition);
    return new MeterTable<>(this, condition);
  }

  /** Adds a counter, with any further tags as keys and values in turn. */
  public void counter(String name, String description, ToDoubleFunction<T> count, String... more) {
    Column<T> column = column(Total.COUNT, count);
    add(
        prefix + name,
        Tags.of(more),
        (set, tags, registry) ->
            FunctionCounter.builder(prefix + name, set, s -> s.read(column))
                .description(description)
                .tags(tags)
                .register(registry));
  }

  /** Adds a gauge that shows the sum of the caches that share it. */
  public void gauge(String name, String description, ToDoubleFunction<T> value) {
    gauge(name, description, null, Total.SUM, value);
  }

  public void gauge(
      String name,
      String description,
      @Nullable String baseUnit,
      Total total,
      ToDoubleFunction<T> value) {
    Column<T> column = column(total, value);
    add(
        prefix + name,
        Tags.empty(),
        (set, tags, registry) ->
            Gauge.builder(prefix + name, set, s -> s.read(column))
                .description(description)
                .baseUnit(baseUnit)
                .tags(tags)
                .register(registry));
  }

  /** Adds a gauge that shows the longest time of the caches that share it. */
  public void age(String name, String description, TimeUnit unit, ToDoubleFunction<T> value) {
    Column<T> column = column(Total.MAX, value);
    add(
        prefix + name,
        Tags.empty(),
        (set, tags, registry) ->
            TimeGauge.builder(prefix + name, set, unit, s -> s.read(column))
                .description(description)
                .tags(tags)
                .register(registry));
  }

  void timer(
      String name, String description, ToDoubleFunction<T> count, ToDoubleFunction<T> nanos) {
    Column<T> counts = column(Total.COUNT, count);
    Column<T> times = column(Total.COUNT, nanos);
    add(
        prefix + name,
        Tags.empty(),
        (set, tags, registry) ->
            FunctionTimer.builder(
                    prefix + name,
                    set,
                    s -> (long) s.read(counts),
                    s -> s.read(times),
                    TimeUnit.NANOSECONDS)
                .description(description)
                .tags(tags)
                .register(registry));
  }

  Column<T> column(Total total, ToDoubleFunction<T> value) {
    Column<T> column = new Column<>(columns.size(), total, value);
    columns.add(column);
    return column;
  }

  /** Adds a meter under its full name. The binder gets these tags among the set's. */
  void add(String name, Tags tags, Binder<T> binder) {
    rows.add(new Row<>(name, tags, condition, binder));
  }

  MeterSet<T> newSet() {
    return new MeterSet<>(columns);
  }

  List<Predicate<T>> conditionsMetBy(T cache) {
    return conditions.stream().filter(each -> each.test(cache)).toList();
  }

  /** Registers the meters that have this condition. */
  void bind(Predicate<T> met, MeterSet<T> set, Tags tags, MeterRegistry registry) {
    for (Row<T> row : rows) {
      if (row.condition.equals(met)) {
        row.binder.bind(set, tags.and(row.tags), registry);
      }
    }
  }

  void unbind(Tags tags, MeterRegistry registry) {
    for (Row<T> row : rows) {
      registry.removeByPreFilterId(
          new Meter.Id(row.name, tags.and(row.tags), null, null, Meter.Type.OTHER));
    }
  }
}

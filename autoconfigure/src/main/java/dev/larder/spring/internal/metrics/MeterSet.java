package dev.larder.spring.internal.metrics;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The values behind one set of meters: those of one cache, or of all that match a pattern, taken
 * together. What a removed cache has counted stays in the counts.
 *
 * @param <T> what is read of each cache
 */
final class MeterSet<T> {
  /** From this many caches on, one pass over them serves all the meters of a scrape. */
  static final int MANY = 500;

  private static final long PASS_SERVES = Duration.ofSeconds(1).toNanos();

  /**
   * One value.
   *
   * @param index its place among the columns
   */
  record Column<T>(int index, Total total, ToDoubleFunction<T> value) {}

  /** All values at one moment. A meter that asks a second time belongs to the next scrape. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Pass(double[] values, boolean[] served, long time) {}

  private final List<Column<T>> columns;

  // Guarded by this object's monitor, under which no cache but a departing one is read.
  private final Map<String, T> caches = new HashMap<>(2);
  private final double[] departed;
  private final double[] highest;
  private @Nullable Pass pass;

  MeterSet(List<Column<T>> columns) {
    this.columns = columns;
    departed = new double[columns.size()];
    highest = new double[columns.size()];
  }

  synchronized void add(String name, T cache) {
    caches.put(name, cache);
    pass = null;
  }

  synchronized void remove(String name) {
    T cache = caches.remove(name);
    for (Column<T> column : columns) {
      if (cache != null && column.total == Total.COUNT) {
        departed[column.index] += column.value.applyAsDouble(cache);
      }
    }
    pass = null;
  }

  double read(Column<T> column) {
    List<T> present;
    double[] values;
    synchronized (this) {
      Pass last = pass;
      if (last != null && !last.served[column.index] && isRecent(last)) {
        return serve(last, column);
      }
      present = List.copyOf(caches.values());
      values = departed.clone();
    }
    boolean many = present.size() >= MANY;
    addUp(present, many ? columns : List.of(column), values);
    Pass fresh = new Pass(values, new boolean[values.length], System.nanoTime());
    synchronized (this) {
      pass = many ? fresh : null;
      return serve(fresh, column);
    }
  }

  private static boolean isRecent(Pass pass) {
    return System.nanoTime() - pass.time < PASS_SERVES;
  }

  private void addUp(List<T> present, List<Column<T>> wanted, double[] values) {
    boolean first = true;
    for (T cache : present) {
      for (Column<T> column : wanted) {
        double value = column.value.applyAsDouble(cache);
        values[column.index] =
            first && column.total != Total.COUNT
                ? value
                : column.total.of(values[column.index], value);
      }
      first = false;
    }
  }

  /** A cache that leaves during a pass may go on counting, and only that pass would show it. */
  private double serve(Pass from, Column<T> column) {
    int index = column.index;
    from.served[index] = true;
    if (column.total != Total.COUNT) {
      return from.values[index];
    }
    highest[index] = Math.max(highest[index], from.values[index]);
    return highest[index];
  }
}

package dev.larder.internal.memory;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that a key and its value keep alive. The package's comment explains how.
 *
 * <p>An estimate keeps its state to itself and does not recurse into the value, so an {@code
 * OutOfMemoryError} or {@code StackOverflowError} ends one estimate and leaves the next unharmed.
 */
public final class MemoryEstimator {
  private static final Logger LOG = System.getLogger("dev.larder.Larder");

  private static final ClassValue<AtomicBoolean> WARNED =
      new ClassValue<>() {
        @Override
        protected AtomicBoolean computeValue(Class<?> type) {
          return new AtomicBoolean();
        }
      };

  private MemoryEstimator() {}

  /**
   * Initializes the classes that an estimate needs. Call it when a cache is built: the JVM never
   * retries an initializer that ran out of heap or stack, as one might during the first put.
   */
  public static void prepare() {
    Map<Object, Object> map = new HashMap<>(Map.of("", BigDecimal.TEN));
    Object[] value = {
      Collections.unmodifiableMap(map), map.keySet(), Collections.nCopies(2 * HeapWalk.WIDE, "")
    };
    estimate(List.of(0), value, type -> {});
  }

  /** Returns the bytes of key and value together. What both refer to counts once. */
  public static long estimate(Object key, @Nullable Object value) {
    return estimate(key, value, MemoryEstimator::warnOnce);
  }

  /** The same, but tells {@code undercounted} of each object that may hold more than was seen. */
  public static long estimate(Object key, @Nullable Object value, Consumer<Class<?>> undercounted) {
    return HeapWalk.measure(key, value, undercounted);
  }

  private static void warnOnce(Class<?> type) {
    AtomicBoolean warned = WARNED.get(type);
    if (!warned.get() && warned.compareAndSet(false, true)) {
      LOG.log(
          Level.WARNING,
          "max-memory cannot see all that a "
              + type.getName()
              + " keeps alive, so a cache that holds such objects can take more heap than its"
              + " bound. Cache a plain copy of the data, such as new ArrayList<>(view) in place of"
              + " a subList or keySet, or give the cache a weigher that returns bytes."
              + howToOpen(type));
    }
  }

  private static String howToOpen(Class<?> type) {
    Module module = type.getModule();
    Module larder = MemoryEstimator.class.getModule();
    boolean holdsElements = ClassShape.isContainer(type) || Map.Entry.class.isAssignableFrom(type);
    if (!holdsElements || module.isOpen(type.getPackageName(), larder)) {
      return "";
    }
    return " Or start the JVM with --add-opens %s/%s=%s."
        .formatted(
            module.getName(),
            type.getPackageName(),
            larder.isNamed() ? larder.getName() : "ALL-UNNAMED");
  }
}

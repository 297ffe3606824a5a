package dev.larder.internal.memory;

import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that a key and its value take.
 *
 * <p>An application's objects are read field by field and none of their accessors is called, which
 * is why nothing lazy wakes. The JDK's fields are closed to reflection, so its {@linkplain
 * JdkCollections collections} and {@linkplain JdkValues value types} are modelled from their public
 * methods. {@link Boundary} says where a value ends, and {@link Walk} caps the work.
 */
public final class MemoryEstimator {

  private MemoryEstimator() {}

  /** Returns the bytes of key and value together. What both refer to counts once. */
  public static long estimate(Object key, @Nullable Object value) {
    return Walk.measure(key, value);
  }
}

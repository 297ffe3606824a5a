package dev.larder;

/**
 * A hold on a value, which is not disposed of until its last lease is closed.
 *
 * <p>A leased entry does not count toward the bound and is not evicted for size or idleness. If it
 * is removed, replaced or passes its TTL, new readers miss and holders keep their value.
 *
 * <p>Only Larder implements this interface, and later releases may add methods to it.
 *
 * @param <V> the type of the value
 */
public interface Lease<V> extends AutoCloseable {

  /**
   * Returns the value, waiting for its load if that is still running. A failed load's exception is
   * thrown here.
   *
   * @throws IllegalStateException if this lease is closed
   * @throws java.util.concurrent.CancellationException if the cache closed before a prefetch ended
   */
  V get();

  /**
   * Returns a second lease on the same value, to be closed separately.
   *
   * @throws IllegalStateException if this lease is closed
   */
  Lease<V> share();

  /** Lets go of the value. Closing twice is harmless. */
  @Override
  void close();
}

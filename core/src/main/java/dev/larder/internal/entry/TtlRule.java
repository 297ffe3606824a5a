package dev.larder.internal.entry;

import dev.larder.Expiry;
import dev.larder.internal.support.Clock;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Gives an entry its TTL in nanoseconds, jitter included. This may run the user's expiry. */
public final class TtlRule<K, V> {
  private final long ttl;
  private final double jitter;
  private final @Nullable Expiry<? super K, ? super V> expiry;

  public TtlRule(long ttl, double jitter, @Nullable Expiry<? super K, ? super V> expiry) {
    this.ttl = ttl;
    this.jitter = jitter;
    this.expiry = expiry;
  }

  /** Takes a random part off the TTL, so that entries written together do not expire together. */
  public long jittered(long nanos) {
    if (jitter == 0 || nanos == Clock.NEVER || nanos <= 0) {
      return nanos;
    }
    return nanos - (long) (nanos * jitter * ThreadLocalRandom.current().nextDouble());
  }

  /** Guesses the whole TTL of an entry that has this much left. */
  long likelyTtl(long ttlLeft) {
    return ttl == Clock.NEVER ? ttlLeft : Math.max(ttl, ttlLeft);
  }

  long ttlOf(K key, @Nullable V value) {
    Duration own = null;
    if (expiry != null) {
      own = value == null ? expiry.ttlOfNull(key) : expiry.ttl(key, value);
    }
    return jittered(own == null ? ttl : Clock.nanos(own));
  }
}

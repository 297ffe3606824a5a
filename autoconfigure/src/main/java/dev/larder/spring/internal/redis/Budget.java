package dev.larder.spring.internal.redis;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bytes that all caches of an instance draw on. The first half goes to whoever asks. The second is
 * kept for caches that hold less than an equal part of it, so that a busy one starves no other.
 */
final class Budget {
  private final long half;
  private final AtomicLong total = new AtomicLong();
  private final AtomicInteger shares = new AtomicInteger();

  Budget(long limit) {
    this.half = limit / 2;
  }

  Share newShare() {
    shares.incrementAndGet();
    return new Share();
  }

  /** One cache's use. Asking and adding are two steps, so each thread can overdraw it once. */
  final class Share {
    private final AtomicLong used = new AtomicLong();

    boolean hasRoomFor(long bytes) {
      long wanted = total.get() + bytes;
      return wanted <= half
          || (wanted <= 2 * half && used.get() + bytes <= half / Math.max(1, shares.get()));
    }

    /** Takes bytes, or gives them back if the number is negative. */
    void add(long bytes) {
      used.addAndGet(bytes);
      total.addAndGet(bytes);
    }

    /** Stops counting among the caches that get an equal part. */
    void leave() {
      shares.decrementAndGet();
    }

    long used() {
      return used.get();
    }
  }
}

package dev.larder.benchmarks.engine;

import dev.larder.benchmarks.Provider;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import org.springframework.cache.Cache;

/**
 * Prints the latency of {@code put} while a million entries, written in one burst, expire. Puts are
 * due at a fixed rate and timed from when they were due, so a stall counts against every put that
 * it holds up. The argument is the provider.
 */
public final class PutDuringExpiry {
  private static final int ENTRIES = 1_000_000;
  private static final Duration TTL = Duration.ofSeconds(3);
  private static final long NANOS_BETWEEN_PUTS = 20_000;

  /** Covers the time that the burst took, and the second within which expired entries leave. */
  private static final int PUTS = 100_000;

  private PutDuringExpiry() {}

  /** Prints one row, in microseconds. */
  public static void main(String[] args) throws InterruptedException {
    Provider provider = Provider.valueOf(args[0]);
    Object[] keys = new Object[ENTRIES + PUTS];
    Arrays.setAll(keys, Keys.LONG::of);
    measure(provider, keys);
    long[] nanos = measure(provider, keys);
    System.out.print("| " + provider + " |");
    for (double share : new double[] {0.5, 0.99, 0.999, 1}) {
      System.out.printf(Locale.ROOT, " %.1f |", nanos[(int) (share * (PUTS - 1))] / 1000.0);
    }
    System.out.println();
  }

  private static long[] measure(Provider provider, Object[] keys) throws InterruptedException {
    System.gc();
    Cache cache = provider.open(2 * ENTRIES, TTL);
    long due = System.nanoTime() + TTL.toNanos();
    for (int i = 0; i < ENTRIES; i++) {
      cache.put(keys[i], keys[i]);
    }
    Thread.sleep(Math.max(0, Duration.ofNanos(due - System.nanoTime()).toMillis() - 20));
    due = Math.max(due, System.nanoTime());
    long[] nanos = new long[PUTS];
    for (int i = 0; i < PUTS; i++, due += NANOS_BETWEEN_PUTS) {
      while (System.nanoTime() < due) {
        Thread.onSpinWait();
      }
      cache.put(keys[ENTRIES + i], keys[i]);
      nanos[i] = System.nanoTime() - due;
    }
    Arrays.sort(nanos);
    return nanos;
  }
}

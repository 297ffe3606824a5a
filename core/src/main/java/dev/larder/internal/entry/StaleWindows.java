package dev.larder.internal.entry;

/** For how many nanoseconds each stale setting keeps an expired entry; 0 where it is off. */
public record StaleWindows(long once, long whileRevalidate, long ifError) {

  public long longest() {
    return Math.max(once, Math.max(whileRevalidate, ifError));
  }
}

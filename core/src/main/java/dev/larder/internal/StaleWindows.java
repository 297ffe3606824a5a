package dev.larder.internal;

/** For how many nanoseconds each stale setting keeps an expired entry; 0 where it is off. */
record StaleWindows(long once, long whileRevalidate, long ifError) {

  long longest() {
    return Math.max(once, Math.max(whileRevalidate, ifError));
  }
}

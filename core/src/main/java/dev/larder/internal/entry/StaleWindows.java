package dev.larder.internal.entry;

/** For how many nanoseconds each stale setting keeps an expired entry; 0 where it is off. */
public record StaleWindows(long once, long whileRevalidate, long ifError) {
  private static final StaleWindows NONE = new StaleWindows(0, 0, 0);

  /** Returns these windows, in one object for all the caches that have none. */
  public static StaleWindows of(long once, long whileRevalidate, long ifError) {
    StaleWindows windows = new StaleWindows(once, whileRevalidate, ifError);
    return windows.longest() == 0 ? NONE : windows;
  }

  public long longest() {
    return Math.max(once, Math.max(whileRevalidate, ifError));
  }
}

package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.function.LongSupplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * One kind of trouble that comes in bursts. It is logged when it begins, and shown in health until
 * it has not happened for a minute.
 */
final class Notice {
  static final Duration QUIET = Duration.ofMinutes(1);

  private final LongSupplier nanoTime;
  private @Nullable String text;
  private long lastSeen;

  Notice() {
    this(System::nanoTime);
  }

  Notice(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  void report(String sentence) {
    boolean begins;
    synchronized (this) {
      begins = current() == null;
      text = sentence;
      lastSeen = nanoTime.getAsLong();
    }
    if (begins) {
      LogFactory.getLog(Notice.class).warn(sentence);
    }
  }

  synchronized @Nullable String current() {
    return nanoTime.getAsLong() - lastSeen < QUIET.toNanos() ? text : null;
  }
}

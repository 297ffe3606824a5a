package dev.larder.spring.internal.redis;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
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
    if (show(sentence)) {
      LogFactory.getLog(Notice.class).warn(sentence);
    }
  }

  /** As {@link #report}, but leaves the log to the caller. Returns whether a burst begins. */
  @CanIgnoreReturnValue
  synchronized boolean show(String sentence) {
    boolean begins = current() == null;
    text = sentence;
    lastSeen = nanoTime.getAsLong();
    return begins;
  }

  synchronized @Nullable String current() {
    return nanoTime.getAsLong() - lastSeen < QUIET.toNanos() ? text : null;
  }
}

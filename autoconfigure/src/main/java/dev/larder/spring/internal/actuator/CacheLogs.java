package dev.larder.spring.internal.actuator;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.LarderSettings;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Gives each cache its {@link CacheLog}, and writes their lines. Most events happen under a cache's
 * lock or on the expiry thread, where an appender or a key's {@code toString} must not run. So one
 * thread, which lives only while there are lines, writes them all in order.
 */
final class CacheLogs implements CacheFeature, AutoCloseable {
  static final int MAX_WAITING = 10_000;

  private static final String PREFIX = "dev.larder.cache.";
  private static final Pattern UNFIT = Pattern.compile("[^\\p{L}\\p{N}._-]");
  private static final long IDLE_SECONDS = 5;
  private static final long CLOSE_SECONDS = 2;

  /** What a line says, given how keys and tags show. */
  interface Line extends Function<Function<Object, String>, String> {}

  private final LarderSettings settings;
  private final EntryText text;
  private final Visibility visibility;
  private final Map<String, Log> byPattern = new ConcurrentHashMap<>();
  private final AtomicLong dropped = new AtomicLong();
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          1,
          1,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_WAITING),
          CacheLogs::newThread,
          (line, full) -> dropped.incrementAndGet());

  /** Only the writer uses this, and one writer ends before the next begins. */
  private @Nullable Function<Object, String> keyText;

  CacheLogs(LarderSettings settings, EntryText text, boolean showsKeys) {
    this.settings = settings;
    this.text = text;
    this.visibility = new Visibility(showsKeys, false);
    writer.allowCoreThreadTimeOut(true);
  }

  /**
   * Returns the name of a cache's logger. A logging library never forgets a logger, so the caches
   * of a pattern, which come and go, share one.
   */
  static String loggerName(String cache, @Nullable String pattern) {
    return PREFIX + UNFIT.matcher(pattern == null ? cache : pattern).replaceAll("_");
  }

  @Override
  public String name() {
    return "log";
  }

  @Override
  public void attach(ManagedCache cache) {
    String pattern = settings.patternOf(cache.name()).orElse(null);
    String name = loggerName(cache.name(), pattern);
    Log log =
        pattern == null
            ? LogFactory.getLog(name)
            : byPattern.computeIfAbsent(name, LogFactory::getLog);
    cache.engine().inspector().setNarrator(new CacheLog(cache.name(), log, this));
  }

  /** Queues a line, or drops it if too many wait. It never waits for the log. */
  void offer(Log log, String cache, Line line) {
    String thread = Thread.currentThread().getName();
    writer.execute(() -> write(log, cache, thread, line));
  }

  /** Counts a line for which there was no memory. */
  void drop() {
    dropped.incrementAndGet();
  }

  /** Gives the last lines a moment to be written. */
  @Override
  public void close() {
    writer.shutdown();
    try {
      writer.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      writer.shutdownNow();
    }
  }

  private void write(Log log, String cache, String thread, Line line) {
    if (keyText == null) {
      keyText = text.keys(visibility).andThen(shown -> visibility.keys() ? quote(shown) : shown);
    }
    log.debug(
        "Cache %s: %s (thread %s)".formatted(quote(cache), line.apply(keyText), quote(thread)));
    // Told once the writer has caught up, or every so often if it never does.
    if (dropped.get() >= (writer.getQueue().isEmpty() ? 1 : MAX_WAITING)) {
      log.debug(
          dropped.getAndSet(0) + " lines of the caches' logs came too fast, and were dropped");
    }
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(null, work, "larder-log", 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(CacheLogs.class.getClassLoader());
    return thread;
  }
}

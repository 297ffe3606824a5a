package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/** The session that is in use, or why there is none. Logs each outage once. */
final class Contact {
  private static final Log LOG = LogFactory.getLog(Contact.class);

  /** Redis quotes key names and arguments in some of its errors. */
  private static final Pattern QUOTED =
      Pattern.compile("(?s)(,? with args|" + Layout.PREFIX + "|\\R).*");

  private final CountDownLatch tried = new CountDownLatch(1);
  private volatile @Nullable Session session;
  private volatile @Nullable String failure;

  /** Returns null while Redis is known to be away. */
  @Nullable Session session() {
    Session current = session;
    return current != null && current.isOpen() ? current : null;
  }

  synchronized Session awaitSession() throws InterruptedException {
    Session current = session();
    while (current == null) {
      wait();
      current = session();
    }
    return current;
  }

  /** Waits until the first attempt to connect has ended, either way. */
  void awaitFirstAttempt(Duration limit) throws InterruptedException {
    if (!tried.await(limit.toNanos(), TimeUnit.NANOSECONDS)) {
      LOG.warn("Redis has not answered yet: starting without it");
    }
  }

  void made(Session made) {
    if (failure != null) {
      LOG.info("Redis is back");
    }
    synchronized (this) {
      session = made;
      failure = null;
      notifyAll();
    }
    tried.countDown();
  }

  void lost(Throwable cause) {
    Throwable root = NestedExceptionUtils.getMostSpecificCause(cause);
    String text = QUOTED.matcher(root.toString()).replaceFirst("");
    if (failure == null) {
      LOG.warn("Redis is away, and changes to clustered caches wait until it is back: " + text);
    }
    failure = text;
    tried.countDown();
  }

  /** Returns what the last attempt or session failed of, unless one has succeeded since. */
  @Nullable String failure() {
    return failure;
  }
}

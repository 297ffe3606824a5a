package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/** The session that is in use, or why there is none, and what is wrong with the server. */
final class Contact {
  private static final Log LOG = LogFactory.getLog(Contact.class);

  /** An outage is over once a session has lasted this long. Shorter ones are part of it. */
  private static final Duration STEADY = Duration.ofSeconds(3);

  private static final String AWAY = "Redis is away";
  private static final String REFUSES = "Redis refuses Larder's writes";
  private static final Pattern REFUSAL =
      Pattern.compile("\\b(READONLY|NOREPLICAS|MISCONF|OOM|TRYAGAIN|NOPERM|WRONGTYPE)\\b");

  /** Redis quotes key names and arguments in some of its errors. */
  private static final Pattern QUOTED =
      Pattern.compile("(?s)(,? with args| script: |" + KeyNames.PREFIX + "|\\R).*");

  private final Notice full = new Notice();
  private final Notice endless = new Notice();
  private final Notice unlisted = new Notice();
  private final Notice missed = new Notice();
  private final CountDownLatch tried = new CountDownLatch(1);

  /** Which of {@link #AWAY} and {@link #REFUSES} the present outage has logged. */
  private final Set<String> logged = ConcurrentHashMap.newKeySet();

  private volatile @Nullable Session session;
  private volatile long madeAt;
  private volatile String failure = AWAY + ".";
  private volatile long streamBytes;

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

  synchronized void made(Session made) {
    madeAt = System.nanoTime();
    session = made;
    notifyAll();
    tried.countDown();
  }

  /** Takes note of what the server says of itself. */
  void heard(Session.Heartbeat heartbeat) {
    streamBytes = heartbeat.streamBytes();
    if (heartbeat.full()) {
      foundFull();
    }
    if (heartbeat.expiryRefused()) {
      endless.report(
          "Redis refuses PEXPIRE, so the stream of changes will outlive this application, and"
              + " entries with tags are not shared. Add +pexpire to its user's rights.");
    }
    boolean steady = session() != null && System.nanoTime() - madeAt > STEADY.toNanos();
    if (steady && !logged.isEmpty()) {
      logged.clear();
      failure = AWAY + ".";
      LOG.info("Redis is back");
    }
  }

  /** Takes note of what the server says of a batch of changes. */
  void heard(Session.Receipt receipt) {
    if (receipt.full()) {
      foundFull();
    }
    if (receipt.listingRefused()) {
      unlisted.report(
          "Redis refuses HGETALL, so an eviction by tag ends all shared entries. Add +hgetall to"
              + " its user's rights.");
    }
  }

  private void foundFull() {
    full.report(
        "Redis is out of memory (maxmemory): puts are sent as evictions, and loads are not shared.");
  }

  /** Reports why all local entries were dropped. */
  void missedChanges(String cause) {
    missed.report(cause + ": the clustered caches were cleared.");
  }

  /** Records why a session or an attempt ended. Each kind of cause is logged once an outage. */
  void lost(Throwable cause) {
    Throwable root = NestedExceptionUtils.getMostSpecificCause(cause);
    if (!(root instanceof OutOfStepException)) {
      String text = QUOTED.matcher(root.toString()).replaceFirst("");
      String kind = REFUSAL.matcher(text).find() ? REFUSES : AWAY;
      failure = kind + " (" + text + ").";
      if (logged.add(kind)) {
        LOG.warn(kind + ", and changes to clustered caches wait until it is back: " + text);
      }
    }
    tried.countDown();
  }

  /** Returns a sentence on why the last session or attempt ended. */
  String failure() {
    return failure;
  }

  /** Returns the troubles that do not end a session. */
  Stream<Notice> notices() {
    return Stream.of(full, missed, endless, unlisted);
  }

  /** Returns the stream's size at the last heartbeat, as append.lua tallies it. */
  long streamBytes() {
    return streamBytes;
  }
}

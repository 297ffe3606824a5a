package dev.larder.spring.internal.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.cache.SharedTier;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.ClusterMode;
import dev.larder.spring.internal.settings.GlobalSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** This instance's part in its namespace: puts the pieces together, starts and stops them. */
final class Cluster implements AutoCloseable {
  private static final Log LOG = LogFactory.getLog(Cluster.class);

  /** The least time that our own threads give Redis to answer. No caller waits on them. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final Duration START_WAIT = Duration.ofSeconds(5);
  private static final long FLUSH_POLL_MILLIS = 5;

  final Contact contact = new Contact();
  final Freshness freshness;

  private final Map<String, Member> members = new ConcurrentHashMap<>();
  private final AtomicBoolean closing = new AtomicBoolean();
  private final Duration timeout;
  private final Bodies bodies;
  private final Threads threads;
  private final Follower follower;
  private final Sender sender;
  private final List<Thread> loops;
  private volatile boolean stopped;

  /** Starts, and waits a few seconds at most to learn whether Redis is there. */
  @SuppressWarnings("FutureReturnValueIgnored") // The timer runs until it is shut down.
  Cluster(GlobalSettings.Cluster settings, Link.Source links, Codec codec, Threads threads) {
    this.timeout = settings.timeout();
    this.bodies = new Bodies(codec);
    this.threads = threads;
    Layout layout = new Layout(settings.namespace());
    Duration patience = timeout.compareTo(PATIENCE) > 0 ? timeout : PATIENCE;
    freshness = new Freshness(settings.maxStaleness(), System::nanoTime, this::serve);
    follower =
        new Follower(
            from -> new Session(links, layout, from, patience), members, contact, freshness);
    sender = new Sender(contact, follower);
    loops =
        List.of(
            threads.start("follower", () -> follower.run(() -> stopped)),
            threads.start("sender", sender::run));
    long tick = freshness.tick.toNanos();
    threads.timer.scheduleWithFixedDelay(freshness::review, tick, tick, NANOSECONDS);
    try {
      contact.awaitFirstAttempt(START_WAIT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Makes the cache a member, unless it is one. */
  Member join(ManagedCache cache) {
    Member known = member(cache);
    if (known != null) {
      return known;
    }
    boolean shared = cache.settings().cluster() == ClusterMode.SHARED;
    Member member = new Member(cache.name(), cache.engine(), shared, bodies, sender::wake);
    cache.engine().addListener(member);
    members.put(member.name, member);
    freshness.tell(cache.engine()::setServing);
    return member;
  }

  @Nullable Member member(ManagedCache cache) {
    Member member = members.get(Layout.escape(cache.name()));
    return member != null && member.engine.equals(cache.engine()) ? member : null;
  }

  Collection<Member> members() {
    return members.values();
  }

  SharedTier tier(Member member) {
    return new RedisTier(member, contact, bodies, threads, timeout);
  }

  boolean isConnected() {
    return contact.session() != null;
  }

  Duration lag() {
    return freshness.lag(isConnected());
  }

  /** Returns the last message applied, or null if Redis has never answered. */
  @Nullable String position() {
    String position = follower.position();
    return position.isEmpty() ? null : position;
  }

  /** Applies the cache's changes since the position and returns true, or else clears it. */
  boolean catchUp(Member member, @Nullable String position) {
    Session session = contact.session();
    try {
      if (session != null && position != null && Replay.run(session, member, position)) {
        return true;
      }
    } catch (IOException e) {
      LOG.debug("Redis went away while a restored cache was catching up");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    member.reset();
    return false;
  }

  private void serve(boolean serving) {
    members.values().forEach(member -> member.engine.setServing(serving));
    if (serving) {
      LOG.info("Caught up with Redis: clustered caches serve their local entries again");
    } else {
      LOG.warn(
          "Out of touch with Redis for longer than larder.cluster.max-staleness: clustered caches"
              + " miss until this instance has caught up");
    }
  }

  /** Sends what is queued, if Redis takes it within moments, and ends the threads. */
  @Override
  public void close() {
    if (closing.getAndSet(true)) {
      return;
    }
    flush();
    stopped = true;
    loops.forEach(Thread::interrupt);
    threads.close();
    if (queued() > 0) {
      LOG.warn(
          queued()
              + " changes never reached Redis. Other instances may serve the old values until their"
              + " TTL");
    }
  }

  /** Also lets the follower pass our last message, or a restart would replay our own puts. */
  private void flush() {
    Ttl time = Ttl.fromNow(PATIENCE);
    try {
      while (time.millisLeft() > 0
          && (queued() > 0 || (isConnected() && !follower.hasReadOwnMessages()))) {
        Thread.sleep(FLUSH_POLL_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private int queued() {
    return members.values().stream().mapToInt(member -> member.outbox.size()).sum();
  }
}

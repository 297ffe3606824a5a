package dev.larder.spring.internal.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.cache.SharedTier;
import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.ClusterMode;
import dev.larder.spring.internal.settings.GlobalSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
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

  /** How long what was read for restored caches is kept for the next one. */
  private static final Duration REPLAY_KEPT = Duration.ofSeconds(30);

  final Contact contact = new Contact();
  final Freshness freshness;

  /** How long our own threads, and an operator, wait for Redis. */
  final Duration patience;

  private final Map<String, Member> members = new ConcurrentHashMap<>();

  /** Removed caches, for as long as they have changes that Redis has not confirmed. */
  private final Map<String, Member> leaving = new ConcurrentHashMap<>();

  private final Progress progress = new Progress();
  private final Budget queues = new Budget(Outbox.MAX_TOTAL_BYTES);
  private final Budget requests = new Budget(RedisTier.MAX_TOTAL_BYTES);
  private final AtomicReference<@Nullable Replay> replay = new AtomicReference<>();
  private final AtomicBoolean closing = new AtomicBoolean();
  private final Duration timeout;
  private final Link.Source links;
  private final Bodies bodies;
  private final Threads threads;
  private final Sender sender;

  /** Starts, and waits a few seconds at most to learn whether Redis is there. */
  Cluster(GlobalSettings.Cluster settings, Link.Source links, CheckedCodec codec, Threads threads) {
    this.timeout = settings.timeout();
    this.links = links;
    this.bodies = new Bodies(codec);
    this.threads = threads;
    KeyNames names = new KeyNames(settings.namespace());
    patience = timeout.compareTo(PATIENCE) > 0 ? timeout : PATIENCE;
    freshness = new Freshness(settings.maxStaleness(), System::nanoTime);
    sender = new Sender(members.values(), progress, contact);
    Follower follower =
        new Follower(
            from -> new Session(links, names, from, patience),
            members,
            progress,
            contact,
            freshness);
    threads.repeat("follower", () -> follower.followOneSession(threads::isClosed));
    threads.repeat("sender", sender::sendOneBatch);
    threads.repeat("freshness", this::reviewFreshness);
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
    Budget.Share share = requests.newShare();
    Encoder encoder =
        new Encoder(cache.name(), shared, cache::tagScheme, bodies, cache.engine().access());
    Member member =
        new Member(
            cache.engine(),
            encoder,
            new Outbox(queues.newShare()),
            sender.tagEvictions,
            share,
            new FillQueue(encoder.name, share, contact),
            new LoadLocks(encoder.name, share, contact, threads, timeout),
            this::send);
    if (leaving.containsKey(member.name)) {
      // Lookups wait for their own cache's queue only, and Redis may still hold the old values.
      member.announcer.cleared();
    }
    cache.engine().changes().addListener(member.announcer);
    members.put(member.name, member);
    freshness.subscribe(member.serving);
    return member;
  }

  /** Ends the membership with a clear. The cache's later changes are still sent. */
  void leave(Member member) {
    member.left = true;
    members.remove(member.name, member);
    freshness.unsubscribe(member.serving);
    member.locks.close();
    member.requests.leave();
    member.outbox.leave();
    member.announcer.cleared();
  }

  private void send(Member member) {
    sender.wake(member);
    if (member.left) {
      leaving.put(member.name, member);
    }
  }

  @Nullable Member member(ManagedCache cache) {
    Member member = members.get(KeyNames.escape(cache.name()));
    return member != null && member.engine.equals(cache.engine()) ? member : null;
  }

  SharedTier tier(Member member, boolean synchronizesLoads) {
    return new RedisTier(member, contact, progress, threads, timeout, synchronizesLoads);
  }

  /** Asks what Redis has for these entries, and reserves none of them. */
  Inquiry peek(Member member, List<String> entries) {
    return new Inquiry(entries, false, member, contact, progress);
  }

  TagOutbox tagEvictions() {
    return sender.tagEvictions;
  }

  /** See {@link TagOutbox#begin}. Takes no caches for all. */
  Runnable beginEviction(Tags tags, List<String> caches) {
    List<String> names = caches.stream().map(KeyNames::escape).sorted().toList();
    return sender.tagEvictions.begin(tags, names);
  }

  boolean isConnected() {
    return contact.session() != null;
  }

  Duration lag() {
    return freshness.lag(isConnected());
  }

  /** Returns about how much memory is kept for restored caches to catch up from. */
  long replayBytes() {
    Replay recent = replay.get();
    return recent == null ? 0 : recent.memory();
  }

  /** Returns the troubles that concern every cache and do not end a session. */
  Stream<Notice> notices() {
    return Stream.concat(
        contact.notices(), Stream.of(threads.failure, sender.tagEvictions.overflow));
  }

  /** Returns the last message applied, or null if Redis has never answered. */
  @Nullable String position() {
    String position = progress.known().read().id();
    return position.isEmpty() ? null : position;
  }

  /**
   * Applies the cache's changes since the position and returns true, or else clears it. The
   * follower applies all later ones, since the cache is a member already.
   */
  boolean catchUp(Member member, @Nullable String position) {
    Session session = contact.session();
    boolean caughtUp = false;
    try {
      List<Message> missed =
          session == null || position == null
              ? null
              : replayOn(session).since(position, member.name, progress.known());
      if (missed != null) {
        missed.forEach(member.receiver::apply);
        caughtUp = true;
      }
    } catch (IOException e) {
      LOG.debug("Redis went away while a restored cache was catching up");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      if (!caughtUp) {
        member.receiver.reset();
      }
    }
    return caughtUp;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Forgetting cannot fail.
  private Replay replayOn(Session session) {
    Replay recent = replay.get();
    if (recent != null && recent.isOpen()) {
      return recent;
    }
    Replay fresh = new Replay(session);
    replay.set(fresh);
    threads.timer.schedule(
        () -> replay.compareAndSet(fresh, null), REPLAY_KEPT.toNanos(), NANOSECONDS);
    return fresh;
  }

  private void reviewFreshness() {
    LockSupport.parkNanos(freshness.tick.toNanos());
    freshness.review();
    if (!leaving.isEmpty()) {
      for (String name : leaving.keySet()) {
        leaving.computeIfPresent(name, (same, member) -> member.outbox.size() > 0 ? member : null);
      }
    }
  }

  /** Drops the connections, and serves nothing until new ones have caught up. */
  void suspend() {
    if (closing.get()) {
      return;
    }
    freshness.suspend();
    Session session = contact.session();
    if (session != null) {
      session.end(new CancellationException("The application context was stopped"));
    }
    links.release();
  }

  /** Sends what is queued, if Redis takes it within moments, and ends the threads. */
  @Override
  public void close() {
    if (closing.getAndSet(true)) {
      return;
    }
    members.values().forEach(member -> member.locks.close());
    flush();
    threads.close();
    links.release();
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
      while (time.millisLeft() > 0 && isBusy()) {
        Thread.sleep(FLUSH_POLL_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean isBusy() {
    return queued() > 0 || (isConnected() && !(hasReadOwnMessages() && hasSentFills()));
  }

  private boolean hasReadOwnMessages() {
    Progress.Known known = progress.known();
    return !known.read().isBefore(known.sent());
  }

  boolean hasSentFills() {
    return members.values().stream().allMatch(member -> member.fills.isIdle());
  }

  private int queued() {
    return sender.tagEvictions.size()
        + Stream.concat(members.values().stream(), leaving.values().stream())
            .mapToInt(member -> member.outbox.size())
            .sum();
  }
}

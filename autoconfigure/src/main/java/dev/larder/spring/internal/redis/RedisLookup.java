package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.RedisTier.REQUEST_BYTES;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.cache.SharedTier;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What Redis had for a key. A load replaces it unless a change has reached its place first. */
final class RedisLookup implements SharedTier.Lookup {
  private final Object key;
  private final Place place;
  private final Encoder.@Nullable Copy copy;
  private final boolean unread;
  private final Member member;
  private final Contact contact;
  private final Executor callbacks;
  private @Nullable LoadLock lock;

  RedisLookup(Object key, Inquiry.Found found, Member member, Contact contact, Executor callbacks) {
    this.key = key;
    this.place = found.place;
    this.copy = member.encoder.copyOf(found.stored, found.kept);
    this.unread = copy == null && found.stored.length > Session.HEADER;
    this.member = member;
    this.contact = contact;
    this.callbacks = callbacks;
  }

  @Override
  public boolean found() {
    return copy != null && copy.fresh();
  }

  @Override
  public boolean foundExpired() {
    return copy != null && !copy.fresh();
  }

  @Override
  public boolean isInDoubt() {
    return unread;
  }

  @Override
  public @Nullable Object value() {
    return copy == null ? null : copy.value();
  }

  @Override
  public Duration ttlLeft() {
    return copy == null ? Duration.ZERO : copy.ttlLeft();
  }

  @Override
  public @Nullable Duration ttl() {
    return copy == null ? null : copy.label().ttl();
  }

  @Override
  public Tags tags() {
    return copy == null ? Tags.NONE : copy.tags();
  }

  @Override
  public @Nullable LockBid bid(Duration hold, Duration wait) {
    LockBid bid = openBid(hold, wait);
    if (bid != null) {
      member.locks.ask(List.of(bid.lock()));
    }
    return bid;
  }

  /** As {@link #bid}, but leaves the first question to the caller, who may have more to ask. */
  @Nullable LockBid openBid(Duration hold, Duration wait) {
    Session session = contact.session();
    if (session == null) {
      return null;
    }
    lock = member.locks.open(session, place, hold, wait);
    if (lock == null) {
      member.reportCongestion("loads hold a lock in Redis or wait for one", "one");
      return null;
    }
    return new LockBid(lock, member, callbacks);
  }

  @Override
  public void fill(@Nullable Object value, Duration ttl, Tags tags) {
    Ttl kept = member.encoder.keepFor(ttl);
    boolean lives = kept.millisLeft() > 0;
    if (!lives && copy != null) {
      // A value with no life at all still outdates the one that it was to replace.
      member.discard(key, true);
    }
    byte[] body =
        lives && contact.session() != null ? member.encoder.valueBody(value, ttl, tags) : null;
    if (body == null || !member.hasRoomFor(REQUEST_BYTES + body.length)) {
      if (lock != null) {
        member.locks.release(lock);
      }
      return;
    }
    LoadLock taken = null;
    if (lock != null) {
      // The script frees it. Freed any sooner, it would send a waiting instance to the source.
      member.locks.letLapse(lock);
      taken = lock.wasTaken() ? lock : null;
    }
    member.fills.add(new FillQueue.Offer(place, body, kept, taken, this::giveWay));
  }

  /** Another value reached Redis first. Ours is dropped, since it could differ and outlive it. */
  private void giveWay() {
    member.requests.add(REQUEST_BYTES);
    callbacks.execute(
        () -> {
          member.requests.add(-REQUEST_BYTES);
          member.receiver.drop(key);
        });
  }
}

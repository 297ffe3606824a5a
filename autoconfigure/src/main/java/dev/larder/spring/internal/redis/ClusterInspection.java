package dev.larder.spring.internal.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.larder.spring.internal.codec.KeyBytes;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.registry.OtherInstances;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Answers Actuator's questions about Redis. No counter moves, and no slow answer ends a session.
 */
final class ClusterInspection implements OtherInstances {
  private static final SharedCopy NO_COPY = new SharedCopy(Holding.NONE, null);

  private final ClusterFeature feature;

  ClusterInspection(ClusterFeature feature) {
    this.feature = feature;
  }

  @Override
  public boolean hearOf(@Nullable ManagedCache cache) {
    return cache == null ? feature.isStarted() : feature.member(cache) != null;
  }

  @Override
  public boolean canBeTold(ManagedCache cache, Object key) {
    Member member = feature.member(cache);
    try {
      return member != null && member.encoder.keyBody(key) != null;
    } finally {
      KeyBytes.forget();
    }
  }

  @Override
  public List<SharedCopy> copiesOf(ManagedCache cache, List<Object> keys) {
    Member member = feature.member(cache);
    if (member == null) {
      return OtherInstances.super.copiesOf(cache, keys);
    }
    List<@Nullable String> entries = new ArrayList<>();
    keys.forEach(key -> entries.add(KeyText.of(key, staysLocal -> {})));
    Inquiry inquiry =
        feature.start().peek(member, entries.stream().filter(Objects::nonNull).toList());
    await(() -> inquiry.reply.isDone() ? null : inquiry.reply);
    inquiry.end();
    Iterator<Inquiry.Found> answers = inquiry.reply.join().iterator();
    List<SharedCopy> copies = new ArrayList<>();
    for (String entry : entries) {
      if (entry == null) {
        copies.add(NO_COPY);
      } else {
        copies.add(answers.hasNext() ? read(member, answers.next()) : SharedCopy.UNKNOWN);
      }
    }
    return copies;
  }

  @Override
  public boolean awaitChanges(ManagedCache cache, Collection<Object> keys) {
    Member member = feature.member(cache);
    if (member == null) {
      return false;
    }
    List<String> subjects = new ArrayList<>(List.of(QueuedChange.clear().subject));
    try {
      keys.forEach(key -> subjects.add(member.encoder.eviction(key).subject));
    } finally {
      KeyBytes.forget();
    }
    return await(
        () ->
            subjects.stream()
                .<@Nullable CompletableFuture<?>>map(member.outbox::pending)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null));
  }

  @Override
  public boolean awaitTagEvictions() {
    TagOutbox outbox = feature.start().tagEvictions();
    long last = outbox.last();
    return await(() -> outbox.pending(last));
  }

  /** An entry that this instance cannot read may still serve another release. */
  private static SharedCopy read(Member member, Inquiry.Found found) {
    if (found.stored.length <= Session.HEADER) {
      return NO_COPY;
    }
    Encoder.Copy copy = member.encoder.copyOf(found.stored, found.kept);
    return copy == null
        ? SharedCopy.UNKNOWN
        : new SharedCopy(copy.fresh() ? Holding.FRESH : Holding.STALE, copy.ttlLeft());
  }

  /**
   * Returns true once nothing is pending, and false as soon as Redis is away or has taken too long.
   *
   * @param pending gives null, or a future that says when to ask again
   */
  private boolean await(Supplier<@Nullable CompletableFuture<?>> pending) {
    Cluster cluster = feature.start();
    Ttl time = Ttl.fromNow(cluster.patience);
    try {
      for (CompletableFuture<?> next = pending.get(); next != null; next = pending.get()) {
        Duration left = time.left();
        if (!cluster.isConnected() || left.isNegative()) {
          return false;
        }
        next.get(NANOSECONDS.convert(left), NANOSECONDS);
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } catch (ExecutionException | TimeoutException e) {
      return false;
    }
  }
}

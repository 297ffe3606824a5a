package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.RedisTier.REQUEST_BYTES;

import java.util.ArrayList;
import java.util.LinkedList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One cache's loaded values on their way to Redis. The first goes at once, and those that come
 * while a script is under way share the next, so the values of a batch take no round trip each.
 * Nothing is sent twice: a value that fails to arrive just stays local.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The last stage deals with both outcomes.
final class FillQueue {
  private static final int BATCH_VALUES = 1_000;

  private final String cache;
  private final Budget.Share requests;
  private final Contact contact;

  @SuppressWarnings("JdkObsolete") // It keeps no array after a burst.
  private final Queue<Offer> waiting = new LinkedList<>();

  private boolean sending;

  FillQueue(String cache, Budget.Share requests, Contact contact) {
    this.cache = cache;
    this.requests = requests;
    this.contact = contact;
  }

  /** Sends the value, now or soon. It is charged to the cache's requests until Redis answers. */
  void add(Offer offer) {
    synchronized (this) {
      waiting.add(offer);
      requests.add(offer.size());
      if (sending) {
        return;
      }
      sending = true;
    }
    sendNext();
  }

  synchronized boolean isIdle() {
    return !sending;
  }

  private void sendNext() {
    List<Offer> batch = List.of();
    boolean failed = true;
    try {
      batch = nextBatch();
      failed = !batch.isEmpty() && !send(batch);
    } finally {
      if (failed) {
        forget(batch);
        dropAll();
      }
    }
  }

  /** Returns false if Redis is away. */
  private boolean send(List<Offer> batch) {
    Session session = contact.session();
    if (session == null) {
      return false;
    }
    session
        .fill(cache, batch)
        .thenAccept(
            beaten -> {
              for (int i = 0; i < batch.size(); i++) {
                if (beaten.get(i).equals(1L)) {
                  batch.get(i).onBeaten.run();
                }
              }
            })
        .whenComplete(
            (done, failure) -> {
              forget(batch);
              sendNext();
            });
    return true;
  }

  private synchronized List<Offer> nextBatch() {
    List<Offer> batch = new ArrayList<>();
    long weight = 0;
    while (!waiting.isEmpty() && batch.size() < BATCH_VALUES && weight < Outbox.BATCH_BYTES) {
      batch.add(waiting.element());
      weight += TagText.weigh(waiting.remove().body);
    }
    sending = !batch.isEmpty();
    return batch;
  }

  private synchronized void dropAll() {
    forget(waiting);
    waiting.clear();
    sending = false;
  }

  private void forget(Iterable<Offer> offers) {
    offers.forEach(offer -> requests.add(-offer.size()));
  }

  /** A loaded value, and what its lookup saw. See fill.lua. */
  static final class Offer {
    final Place place;
    final byte[] body;
    final Ttl ttl;

    /** The lock that the load took, if any. */
    final @Nullable LoadLock lock;

    /** Hears, on the client's thread, that another value was there first. */
    private final Runnable onBeaten;

    Offer(Place place, byte[] body, Ttl ttl, @Nullable LoadLock lock, Runnable onBeaten) {
      this.place = place;
      this.body = body;
      this.ttl = ttl;
      this.lock = lock;
      this.onBeaten = onBeaten;
    }

    int size() {
      return REQUEST_BYTES + body.length;
    }
  }
}

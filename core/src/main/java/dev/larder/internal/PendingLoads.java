package dev.larder.internal;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Who is fetching which key. A fetched value may be stored only while its flight or ticket is still
 * listed here, and every write or removal of the key strikes it off. That is all there is to "no
 * resurrection". Needs the lock.
 */
final class PendingLoads<K, V> {
  /** A fill may never come, so the oldest tickets are forgotten, which refuses their fills. */
  static final int MAX_TICKETS = 10_000;

  /** How the reloading of a stale entry stands. */
  static final class Reload {
    long claimedUntil;
    long retryAt;
    long backOff;
  }

  private final Map<K, Flight<K, V>> flights = new HashMap<>();
  private final Map<K, Object> tickets = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<K, Reload> reloads = new HashMap<>();

  @Nullable Flight<K, V> flight(K key) {
    return flights.get(key);
  }

  Flight<K, V> takeOff(K key) {
    Flight<K, V> flight = new Flight<>(key, true);
    flights.put(key, flight);
    return flight;
  }

  /** Strikes the flight off, and returns whether it was still listed. */
  boolean land(Flight<K, V> flight) {
    return flights.remove(flight.key, flight);
  }

  /** Returns the ticket that all fills of the key share until its next change. */
  Object ticket(K key) {
    Object ticket = tickets.computeIfAbsent(key, absent -> new Object());
    if (tickets.size() > MAX_TICKETS) {
      tickets.remove(tickets.keySet().iterator().next());
    }
    return ticket;
  }

  boolean isValid(K key, Object ticket) {
    return tickets.get(key) == ticket;
  }

  /** Returns the state of a key that has a stale entry. It is dropped with that entry. */
  Reload reload(K key) {
    return reloads.computeIfAbsent(key, absent -> new Reload());
  }

  void forgetStale(K key) {
    if (!reloads.isEmpty()) {
      reloads.remove(key);
    }
  }

  void invalidate(K key) {
    if (!flights.isEmpty()) {
      flights.remove(key);
    }
    if (!tickets.isEmpty()) {
      tickets.remove(key);
    }
    forgetStale(key);
  }

  void invalidateAll() {
    flights.clear();
    tickets.clear();
    reloads.clear();
  }
}

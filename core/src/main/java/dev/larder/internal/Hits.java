package dev.larder.internal;

import org.jspecify.annotations.Nullable;

/** The path of a hit, which as a rule takes no lock, no atomic instruction and no clock. */
final class Hits<K, V> {
  private final Store<K, V> store;
  private final Lifetimes lifetimes;
  private final Readers readers;

  Hits(Store<K, V> store) {
    this.store = store;
    this.lifetimes = store.lifetimes;
    this.readers = store.counters.readers;
  }

  /** Returns the key's entry and records the hit, or returns null and records nothing. */
  @Nullable Entry<K, V> read(K key, int hash) {
    Reader leader = readers.leader();
    return leader.isThisThread() ? lead(leader, key, hash) : follow(key, hash);
  }

  private @Nullable Entry<K, V> lead(Reader leader, K key, int hash) {
    leader.enter();
    try {
      Entry<K, V> entry = fresh(key, hash);
      if (entry != null) {
        store.log(hash, entry.slot);
        leader.countHit();
      }
      return entry;
    } finally {
      leader.leave();
    }
  }

  private @Nullable Entry<K, V> follow(K key, int hash) {
    Entry<K, V> entry = fresh(key, hash);
    if (entry != null) {
      if (!readers.mustGiveWay()) {
        store.log(hash, entry.slot);
      }
      readers.countHit();
    }
    return entry;
  }

  private @Nullable Entry<K, V> fresh(K key, int hash) {
    Entry<K, V> entry = store.find(key, hash);
    return entry != null && lifetimes.use(entry) ? entry : null;
  }
}

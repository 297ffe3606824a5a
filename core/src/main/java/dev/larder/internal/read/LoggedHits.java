package dev.larder.internal.read;

import dev.larder.internal.entry.Entry;
import org.jspecify.annotations.Nullable;

/** Hits for a policy that needs their order. Each goes to the log, unless it meets the leader. */
final class LoggedHits<K, V> extends Hits<K, V> {
  LoggedHits(Parts<K, V> parts) {
    super(parts);
  }

  @Override
  public @Nullable Entry<K, V> read(K key, int hash) {
    Reader leader = readers.leader();
    return leader.isThisThread() ? lead(leader, key, hash) : follow(key, hash);
  }

  @Override
  public void recordHit(Entry<K, V> entry) {
    append(entry.hash(), entry.slot());
    readers.countHit();
  }

  private @Nullable Entry<K, V> lead(Reader leader, K key, int hash) {
    leader.enter();
    try {
      Entry<K, V> entry = fresh(key, hash);
      if (entry != null) {
        append(hash, entry.slot());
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
        append(hash, entry.slot());
      }
      readers.countHit();
    }
    return entry;
  }
}

package dev.larder.internal.store;

import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.Tags;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * An entry as Actuator and snapshots see it.
 *
 * @param value null for a cached null
 * @param ttlLeft null without a TTL; zero or less once it has passed
 * @param idleLeft null without a time to idle, and while leased
 * @param frequency what the policy remembers of the entry's use: zero or more, opaque
 * @param keyHash the key's spread hash code when the entry was written
 */
public record EntryView<K, V>(
    K key,
    @Nullable V value,
    long weight,
    @Nullable Duration ttlLeft,
    @Nullable Duration idleLeft,
    int leases,
    int frequency,
    int keyHash,
    Tags tags) {

  /** Tells whether the key was modified after the write, as far as its hash code shows. */
  public boolean keyChanged() {
    return EntryTable.hash(key) != keyHash;
  }
}

package dev.larder.internal;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * An entry as Actuator and snapshots see it.
 *
 * @param value null for a cached null
 * @param ttlLeft null without a TTL; zero or less once it has passed
 * @param idleLeft null without a time to idle, and while leased
 * @param frequency what the policy remembers of the entry's use: zero or more, opaque
 */
public record EntryView<K, V>(
    K key,
    @Nullable V value,
    long weight,
    @Nullable Duration ttlLeft,
    @Nullable Duration idleLeft,
    int leases,
    int frequency) {}

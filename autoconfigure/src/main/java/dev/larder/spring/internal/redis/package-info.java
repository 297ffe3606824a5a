/**
 * Keeps the caches of several instances coherent through Redis.
 *
 * <p>A local change goes from the cache's {@code Member} into its {@code Outbox}, and from there
 * the {@code Sender} writes it to the entry in Redis and to the namespace's stream in one script.
 * On each other instance the {@code Follower} reads the stream and drops the key. {@code Freshness}
 * stops the local entries from being served when the follower falls silent. {@code RedisTier}
 * answers local misses. All of them talk to Redis through one {@code Session}, which is thrown away
 * at its first failure, and only the follower opens the next.
 *
 * <p>Whenever it is unclear whether a value is current it is dropped: a put becomes an eviction,
 * and an eviction a clear. The stored formats are described in docs/cluster.md.
 */
@NullMarked
package dev.larder.spring.internal.redis;

import org.jspecify.annotations.NullMarked;

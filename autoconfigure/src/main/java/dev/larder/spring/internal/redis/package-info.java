/**
 * Keeps the caches of several instances coherent through Redis.
 *
 * <p>A cache's {@code Announcer} puts each local change into its {@code Outbox}. From there the
 * {@code Sender} writes it to the entry in Redis and to the namespace's stream, in one script. On
 * each other instance the {@code Follower} reads the stream, and the cache's {@code Receiver} drops
 * the key. {@code Freshness} stops local entries from being served when the follower falls silent.
 * {@code RedisTier} answers local misses. A {@code Member} holds the pieces of one cache.
 *
 * <p>All of them talk to Redis through one {@code Session}, which is thrown away at its first
 * failure; only the follower opens the next. A client can also move to another server without any
 * failure, so commands carry this instance's {@code Progress}, and a server that has lost part of
 * it is reset before it is used.
 *
 * <p>A <em>heartbeat</em> is a script that proves that the server takes writes, and finds the
 * stream's newest message, its <em>head</em>. A <em>reset</em> drops every clustered entry. In
 * Redis an entry starts with its cache's <em>generation</em>, which a clear replaces, and a
 * <em>stamp</em>, which each write replaces. A lookup that misses leaves only those two, as a
 * <em>reservation</em>, and a loaded value is stored only while they are unchanged.
 *
 * <p>An entry that outlives its TTL for the stale windows, or is refreshed, has a {@code Label}. A
 * {@code LoadLock} lets one instance load or refresh a key while the others wait or do without.
 *
 * <p>An eviction by tag belongs to no one cache, so it waits in the instance's {@code TagOutbox}.
 * In Redis it deletes one key for each tag, and a lookup takes no entry whose tags' keys have been
 * deleted since it was stored. An {@code Inquiry} looks up many keys in one script, and {@code
 * FillQueue} stores many.
 *
 * <p>Whenever it is unclear whether a value is current it is dropped: a put becomes an eviction,
 * and an eviction a clear. The stored formats are described in docs/reference/redis-format.md.
 */
@NullMarked
package dev.larder.spring.internal.redis;

import org.jspecify.annotations.NullMarked;

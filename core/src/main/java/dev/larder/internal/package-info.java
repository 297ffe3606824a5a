/**
 * The engine. Not API.
 *
 * <h2>The problem</h2>
 *
 * <p>An LRU cache reorders a list on every read, and a list can be changed by only one thread at a
 * time. Locking each read is slow. Buffering reads per thread, as other caches do, is fast, but
 * loses their order even when the calls did not overlap. Larder wants both: a hit that takes no
 * lock, and an order that is exact. It also runs its users' code, which may be slow, may throw, and
 * may call back in, and it must go on doing all this when the heap is full.
 *
 * <h2>Reads take no lock</h2>
 *
 * <p>A hit finds an immutable <em>entry</em> in the <em>table</em>, compares its deadline, and
 * appends the entry's <em>slot</em>, its number in the linked list, to one <em>read log</em> that
 * all threads share. Everything else happens under the cache's one lock. A stretch of code under it
 * is a <em>hold</em>, and each hold begins by replaying the log. So the order is up to date
 * whenever anything looks at it or evicts by it, and a write has evicted before it returns.
 *
 * <p>A policy that needs no order of reads is spared all this. A hit raises a small count in its
 * entry, which the policy finds when the entry reaches the end of a queue. Only the keys that size
 * advice samples are logged.
 *
 * <h2>User code runs outside the lock</h2>
 *
 * <p>Before the hold, a value is weighed and given its TTL, which makes it an <em>offer</em>. After
 * the hold, listeners hear of the change, and then the values that it displaced go to the removal
 * hook. A value that also goes back to a caller is <em>handed out</em>, and is never closed under
 * that caller. A loader runs between two holds.
 *
 * <h2>One claim on a key</h2>
 *
 * <p>While a value is being fetched, its key may be written or removed, and the fetched value is
 * then out of date. So the first hold takes a <em>claim</em> on the key, every write and removal
 * <em>voids</em> the key's claim, and the second hold stores the value only if the claim is still
 * valid. Every way of loading is a use of this:
 *
 * <ul>
 *   <li>A <em>fill</em> is a caller's share in a claim, and no more. The caller fetches by itself.
 *   <li>A <em>load</em> is a fill that other callers find through the claim, and wait for.
 *   <li>A <em>prefetch</em> is a load that waits in a queue for a thread. It is <em>hurried</em> to
 *       the front when a future asks for it.
 *   <li>A <em>refresh</em> is a fill in the background, begun while the entry is still fresh.
 *   <li>A <em>batch</em> is a load or a refresh for each of many keys, with one call of a loader.
 *   <li>A <em>turn</em> is a load whose waiters do not get its value, but look in the cache again.
 *   <li>Under stale-while-revalidate, readers get the old value while the key has a load, or a
 *       claim that began a short time ago.
 * </ul>
 *
 * <p>A load that has outlasted the load timeout is <em>overdue</em>. Callers no longer find it, but
 * it keeps its share in the claim. So its late value is stored, unless the key has changed or a
 * load that began later has stored first.
 *
 * <h2>Tags</h2>
 *
 * <p>An eviction by tag cannot know which claims to void, because a value's tags may depend on the
 * value. So it leaves them valid and is <em>noted</em>, and a fill is refused if one of its tags
 * was noted after it began. A caller who joined such a load after the eviction loads again. One
 * that cannot do so, since it does not block, joins no load from before an eviction.
 *
 * <h2>Leases</h2>
 *
 * <p>A leased value has a <em>pin</em>, which counts its leases. Its entry keeps its slot but is
 * out of the order, so it is neither weighed in nor evicted. If the value leaves the cache all the
 * same, its disposal waits on the pin for the last release.
 *
 * <h2>Time</h2>
 *
 * <p>Readers judge freshness for themselves, so they do not depend on expired entries being removed
 * in time. One thread <em>ticks</em> for all caches, four times a second, and only frees memory: it
 * sweeps out what is past its last stale window, and leaves the hooks to other threads. A cache
 * that is not in use <em>rests</em> from ticks until its next entry is due. To tell, each tick has
 * the next read take the slow way into the read log, and a write that can expire says so too.
 *
 * <h2>The races that are deliberate, and why each is safe</h2>
 *
 * <ol>
 *   <li><b>Two readers append to the log at once,</b> without an atomic instruction. One record may
 *       be lost or reordered. Those two calls overlap, so they have no true order to get wrong, and
 *       the loss is counted. For speed, a reader that sees another inside a read does not append.
 *   <li><b>A reader raises an entry's count</b> while another does, or the policy takes it. The
 *       count is then off by a few, and it is only a hint.
 *   <li><b>A logged slot is reused before its replay,</b> by a write that overlapped the read, or
 *       that renumbered the slots of a cache which has shrunk. Then the wrong entry is promoted
 *       once. A record is only a hint, and cannot damage the list.
 *   <li><b>A reader walks a bucket that is being changed.</b> An unlinked entry keeps its link, so
 *       the reader still finds the rest. Only growth can hide an entry, so a miss during growth is
 *       repeated under the lock.
 *   <li><b>A reader returns a value that is being removed.</b> The calls overlap, and the read
 *       counts as the earlier. Its value may be closed already, which is what leases are for.
 *   <li><b>A write falls between a miss and its claim,</b> and so voids nothing. The source is read
 *       after the claim, so it already shows that write. If the write left an entry, the fill is
 *       void from the start.
 *   <li><b>A busy cache trusts the clock not to have leapt.</b> {@link
 *       dev.larder.internal.entry.ClockShortcut} says for how long, and who ends that trust.
 *   <li><b>Two threads wait for each other's loads or hooks.</b> Each records what it waits for
 *       before it follows the chain of waits, so one of them sees the circle, and loads by itself.
 * </ol>
 *
 * <h2>When memory or stack runs out</h2>
 *
 * <p>Any allocation can fail. So a change allocates first, and then touches the structures with
 * code that cannot fail; {@link dev.larder.internal.store.Entries} shows the pattern. What must
 * happen afterwards allocates nothing: releasing the lock, telling listeners, running hooks, ending
 * a load. That is why queues here are made of their own elements, and why some code takes the lock
 * without a lambda. A test fails each allocation in turn to keep this true.
 *
 * <p>Any call can overflow the stack, so that cannot be planned for in the same way. The engine
 * makes sure of some room before it begins anything that others wait for. If an overflow still cuts
 * a change short, the next hold notices and drops all entries, which is always safe for a cache.
 *
 * <h2>Locks</h2>
 *
 * <p>The cache's lock comes first. The few monitors in the engine are taken inside it or alone,
 * never around it, and nothing waits or does I/O under any of them. Code that needs the lock says
 * so, and the structures that it guards assert it.
 */
@NullMarked
package dev.larder.internal;

import org.jspecify.annotations.NullMarked;

/**
 * Saves persistent caches and restores them. Start at {@code PersistentCache}, which says why a
 * changed key never comes back.
 *
 * <ul>
 *   <li><b>One cache:</b> {@code Restorer} fills it, {@code CacheSaver} saves it, {@code KeyLog}
 *       writes down its changed keys, and {@code LogFollower} reads those of other processes.
 *   <li><b>All caches:</b> {@code SnapshotFeature} joins them to the application, and {@code
 *       SaveRounds} and {@code DirectoryWatch} each serve them from one thread.
 *   <li><b>Tags:</b> {@code SavedTags} judges those in a snapshot, {@code EvictedTags} those in
 *       logs, and {@code TagRouting} takes an eviction to the caches that are not open here.
 *   <li><b>The directory:</b> {@code SnapshotDirectory} holds this process's locks, {@code Peers}
 *       judges the other processes, and {@code CacheFiles} names the files.
 *   <li><b>The machine:</b> {@code Host} has the clocks and the {@code Volume}, and {@code
 *       HeapGuard} stops a read that would fill the heap.
 * </ul>
 *
 * <p>The <i>saver</i> is the one process in a directory that writes snapshots. A <i>peer</i> is any
 * other process there. A log is <i>finished</i> once nobody writes to it, and <i>stands for every
 * key</i> if it records a clear or cannot be read.
 */
@NullMarked
package dev.larder.spring.internal.snapshot;

import org.jspecify.annotations.NullMarked;

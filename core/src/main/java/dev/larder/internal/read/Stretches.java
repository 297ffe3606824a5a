package dev.larder.internal.read;

/**
 * Cuts a cache's reads into stretches, after each of which the observer gets the totals. Needs the
 * lock.
 *
 * <p>Watching a read costs several times what a hit does. That is lost among the misses of most
 * caches, but not in a busy one that hardly ever misses. There a stretch ends in a <em>pause</em>,
 * whose hits are not sampled, and are reported as skipped. A pause lasts two seconds at most, and a
 * cache with fewer than {@link #SHORTEST} reads between two ticks never begins one.
 */
final class Stretches {
  private static final int SHORTEST = 4096;
  private static final int READS_PER_RARE_MISS = 64;
  private static final int PAUSE_PER_WATCH = 15;

  /** A pause is short beside the calm before it, so that traffic which changes is seen whole. */
  private static final int CALM_PER_PAUSE = 64;

  private static final int TICKS_PER_PAUSE = 8;

  private final Readers readers;
  private final ReadLog log;

  private long length = SHORTEST;
  private long readsLeft = SHORTEST;

  /** The reads since misses were last common. */
  private long calm;

  private boolean paused;
  private byte ticksPaused;

  // The totals at the last count.
  private long hits;
  private long misses;
  private long collided;
  private long skipped;

  Stretches(Readers readers, ReadLog log) {
    this.readers = readers;
    this.log = log;
  }

  boolean isPaused() {
    return paused;
  }

  /** Hears of reads, and returns whether the stretch is over. */
  boolean advance(int reads, long size) {
    readsLeft -= reads;
    if (readsLeft > 0) {
      return false;
    }
    long newMisses = readers.misses() - misses;
    long newReads = readers.hits() - hits + newMisses;
    calm = newMisses * READS_PER_RARE_MISS < newReads ? calm + newReads : 0;
    long pause = Math.min(PAUSE_PER_WATCH * length, calm / CALM_PER_PAUSE);
    if (paused || pause < SHORTEST) {
      // Between pauses, long enough to see a loop over the whole cache come round.
      length = pause < SHORTEST ? SHORTEST : Math.max(SHORTEST, 2 * size);
      return true;
    }
    count();
    paused = true;
    ticksPaused = 0;
    readsLeft = pause;
    return false;
  }

  /** Hears of a tick, and returns whether the stretch is over. */
  boolean tick() {
    return !paused || ++ticksPaused == TICKS_PER_PAUSE;
  }

  /** Ends the stretch. The totals line up with the sample only just after a replay. */
  void report(TrafficObserver observer, long size) {
    count();
    paused = false;
    readsLeft = length;
    observer.progress(hits, misses, skipped, size);
  }

  private void count() {
    long allHits = readers.hits();
    long allCollided = Math.max(collided, log.skippedOf(allHits));
    skipped += paused ? allHits - hits : allCollided - collided;
    hits = allHits;
    misses = readers.misses();
    collided = allCollided;
  }
}

package dev.larder.internal.order;

/**
 * The part of a cache that {@link Adaptive} gives to newcomers. Each miss moves it toward the point
 * at which a little more room would earn the same on trial as in the main queue.
 *
 * <p>Time is in turnovers: in one, as many keys come in as the cache holds. So a share of 0.1 keeps
 * a newcomer for about 0.1, and nothing here depends on the cache's size.
 */
final class TrialShare {
  private static final double LEAST = 0.005;
  private static final double MOST = 0.9;

  /** The two averages below cover about this many events. */
  private static final double MEMORY = 32;

  /**
   * An entry is held for longer than its known idle time, since a use is dated when it is found.
   */
  private static final double ROOM_PER_IDLE_TIME = 2.5;

  /**
   * Small, since a loop that is seen only a few times is lost by the time a large share shrinks.
   */
  private double share = 0.03;

  /** Of the main queue's entries that were on their last round, the part that was used in it. */
  private double rescued = 0.5;

  /** How long those entries had gone unused. */
  private double idleTime = 1;

  double get() {
    return share;
  }

  /** Hears that an entry was used in its last round of the main queue, after this long. */
  void rescued(double unusedFor) {
    rescued += (1 - rescued) / MEMORY;
    idleTime += (unusedFor - idleTime) / MEMORY;
  }

  /** Hears that an entry left the main queue, this long after its last use. */
  void evicted(double unusedFor) {
    rescued -= rescued / MEMORY;
    idleTime += (unusedFor - idleTime) / MEMORY;
  }

  /**
   * Hears of a miss in a full cache.
   *
   * @param returnedAfter the time since the key's last use, if the cache should have kept it, and
   *     otherwise infinity
   * @param time what one miss is in turnovers
   */
  void missed(double returnedAfter, double time) {
    // A key that only just left speaks most for a longer trial. Later ones still count a little, or
    // the share would never grow toward keys that all come back long after the trial has ended.
    double nearness = share / Math.max(share, returnedAfter);
    double mainEarns = share * rescued / (ROOM_PER_IDLE_TIME * Math.max(idleTime, 0.1));
    share = Math.max(LEAST, Math.min(MOST, share + (nearness * nearness - mainEarns) * time));
  }
}

package dev.larder.spring.internal.redis;

import java.util.concurrent.atomic.LongAdder;

/** What has happened to one clustered cache. */
final class ClusterCounters {
  /** Changes that Redis confirmed. */
  final LongAdder sent = new LongAdder();

  /** Other instances' changes that were applied. */
  final LongAdder received = new LongAdder();

  /** Times that all local entries were dropped because it was unclear which had changed. */
  final LongAdder resets = new LongAdder();

  /** Times that a full queue became a clear. */
  final LongAdder overflows = new LongAdder();

  /** Local misses that Redis answered with a value. */
  final LongAdder hits = new LongAdder();

  /** Local misses for which it had none that could be read. */
  final LongAdder misses = new LongAdder();

  /** Local misses that went without its answer. */
  final LongAdder unanswered = new LongAdder();
}

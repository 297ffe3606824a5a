package dev.larder.internal;

import dev.larder.internal.lease.LeaseWatcher;
import dev.larder.internal.load.LoadWatcher;
import dev.larder.internal.load.Loads;
import dev.larder.internal.load.Prefetches;
import dev.larder.internal.load.SourceCalls;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Disposals;
import dev.larder.internal.store.Invariants;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Sweeper;
import dev.larder.internal.support.FailureLog;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a cache is doing: for meters and health, and for tests. */
public final class Upkeep {
  private final Locking locking;
  private final Disposals<?, ?> disposals;
  private final Claims<?, ?> claims;
  private final Loads<?, ?> loads;
  private final Prefetches<?, ?> prefetches;
  private final LeaseWatcher<?> leaseWatcher;
  private final FailureLog log;
  private final SourceCalls sourceCalls;
  private final Sweeper<?, ?> sweeper;
  private final Invariants<?, ?> invariants;

  Upkeep(Assembly<?, ?> pieces) {
    locking = pieces.locking;
    disposals = pieces.disposals;
    claims = pieces.claims;
    loads = pieces.loading.loads;
    prefetches = pieces.loading.prefetches;
    leaseWatcher = pieces.loading.leaseWatcher;
    log = pieces.log;
    sourceCalls = pieces.loading.sourceCalls;
    sweeper = pieces.sweeper;
    invariants = pieces.invariants;
  }

  public Vitals vitals() {
    List<String> troubles = log.troubles();
    return locking.look(
        () ->
            new Vitals(
                disposals.count(),
                disposals.weight(),
                Math.max(0, claims.loadCount() - prefetches.waiting()),
                claims.fillCount(),
                prefetches.waiting(),
                leaseWatcher.waiting(),
                troubles));
  }

  /** Has each call to the source watched. Do so before the cache takes traffic. */
  public void watchLoads(LoadWatcher watcher) {
    sourceCalls.setWatcher(watcher);
  }

  public @Nullable LoadWatcher loadWatcher() {
    return sourceCalls.watcher();
  }

  /** Does now, on this thread, what the background does each tick: replays reads and expires. */
  public void maintain() {
    sweeper.sweepHere();
  }

  /**
   * Checks that the cache's structures agree, holding its lock for as long as that takes. Other
   * threads may be using the cache.
   *
   * @throws IllegalStateException if they do not
   */
  public void verify() {
    locking.run(
        () -> {
          invariants.verify();
          loads.verify();
        });
  }
}

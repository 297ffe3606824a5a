package dev.larder.internal;

import dev.larder.Evicter;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.lease.EvicterCalls;
import dev.larder.internal.lease.LeaseWatcher;
import dev.larder.internal.lease.Leases;
import dev.larder.internal.load.Batches;
import dev.larder.internal.load.Fallbacks;
import dev.larder.internal.load.Fills;
import dev.larder.internal.load.Load;
import dev.larder.internal.load.Loads;
import dev.larder.internal.load.Lookups;
import dev.larder.internal.load.Prefetches;
import dev.larder.internal.load.Refreshes;
import dev.larder.internal.load.SourceCalls;
import dev.larder.internal.load.Timeouts;
import dev.larder.internal.load.Turns;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Counters;
import dev.larder.internal.store.Disposals;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Retries;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.Alarms;
import dev.larder.internal.support.Background;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.FailureLog;
import java.util.concurrent.Executor;

/** The second half of an {@link Assembly}: the pieces that load and lease. */
final class LoadAssembly<K, V> {
  final SourceCalls sourceCalls;
  final Fills<K, V> fills;
  final Lookups<K, V> lookups;
  final Prefetches<K, V> prefetches;
  final Loads<K, V> loads;
  final Batches<K, V> batches;
  final Turns<K, V> turns;
  final Refreshes<K, V> refreshes;
  final LeaseWatcher<K> leaseWatcher;
  final Leases<K, V> leases;

  LoadAssembly(Assembly<K, V> lower) {
    EngineSettings<K, V> settings = lower.settings;
    Background background = settings.background();
    Clock clock = lower.clock;
    FailureLog log = lower.log;
    EntryTable<K, V> table = lower.table;
    ExpiryRules rules = lower.rules;
    Locking locking = lower.locking;
    Store<K, V> store = lower.store;
    Claims<K, Load<K, V>> claims = lower.claims;
    Retries retries = lower.retries;
    Counters counters = lower.counters;
    Disposals<K, V> disposals = lower.disposals;

    // load
    long timeout = settings.loadTimeout();
    sourceCalls = new SourceCalls(clock, counters, lower.allowance, log);
    var fallbacks =
        new Fallbacks<>(store, table, retries, rules, counters, settings.failures(), log);
    Alarms alarms = background.alarms();
    var timeouts =
        new Timeouts<>(timeout, locking, claims, fallbacks, clock, alarms, counters, log);
    fills =
        new Fills<>(
            locking,
            store,
            claims,
            lower.intake,
            rules,
            disposals,
            fallbacks,
            timeouts,
            sourceCalls);
    long revalidate = settings.staleWindows().whileRevalidate();
    lookups =
        new Lookups<>(
            locking,
            store,
            table,
            claims,
            retries,
            rules,
            lower.hits,
            counters,
            revalidate,
            timeout);
    int concurrency = settings.prefetchConcurrency();
    prefetches = new Prefetches<>(locking, fills, background.prefetchThreads(), log, concurrency);
    loads =
        new Loads<>(
            locking,
            store,
            claims,
            fills,
            lookups,
            fallbacks,
            timeouts,
            prefetches,
            disposals,
            log);
    batches = new Batches<>(locking, fills, loads, timeouts, prefetches);
    turns = new Turns<>(locking, store, fills, loads, lookups, timeouts);
    Executor threads = settings.refreshExecutor();
    refreshes =
        new Refreshes<>(locking, table, rules, fills, loads, timeout, threads, counters, log);

    // lease
    Evicter<? super K> evicter = settings.evicter();
    leaseWatcher =
        evicter == null ? LeaseWatcher.none() : new EvicterCalls<>(evicter, locking, store, log);
    leases = new Leases<>(locking, store, rules, lookups, loads, prefetches, leaseWatcher);
  }
}

package dev.larder.internal;

import dev.larder.internal.budget.BudgetMember;
import dev.larder.internal.entry.CacheLock;
import dev.larder.internal.entry.ClockShortcut;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.ExpiryRules;
import dev.larder.internal.entry.Intake;
import dev.larder.internal.entry.StaleWindows;
import dev.larder.internal.entry.TtlRule;
import dev.larder.internal.entry.Weighing;
import dev.larder.internal.load.Load;
import dev.larder.internal.read.Hits;
import dev.larder.internal.read.ReadLog;
import dev.larder.internal.read.Readers;
import dev.larder.internal.read.Sampler;
import dev.larder.internal.read.TrafficObserver;
import dev.larder.internal.store.Allowance;
import dev.larder.internal.store.Claims;
import dev.larder.internal.store.Counters;
import dev.larder.internal.store.Deadlines;
import dev.larder.internal.store.Departures;
import dev.larder.internal.store.DisposalQueue;
import dev.larder.internal.store.Disposals;
import dev.larder.internal.store.Disposer;
import dev.larder.internal.store.Entries;
import dev.larder.internal.store.Invariants;
import dev.larder.internal.store.Inventory;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Pins;
import dev.larder.internal.store.Retries;
import dev.larder.internal.store.Statistics;
import dev.larder.internal.store.Store;
import dev.larder.internal.store.Sweeper;
import dev.larder.internal.store.Writes;
import dev.larder.internal.support.Background;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.Schedule;

/**
 * Makes the pieces of one cache from its settings, lowest first, and hands each what it needs. Only
 * this and {@link LoadAssembly} know them all, and nothing keeps either once the cache is built.
 */
final class Assembly<K, V> {
  final EngineSettings<K, V> settings;
  final FailureLog log;
  final Clock clock;
  final Schedule schedule;
  final ClockShortcut shortcut;
  final ExpiryRules rules;
  final EntryTable<K, V> table;
  final TtlRule<K, V> ttls;
  final Intake<K, V> intake;
  final TrafficObserver observer;
  final Allowance allowance;
  final Retries retries;
  final Counters counters;
  final Claims<K, Load<K, V>> claims;
  final Disposals<K, V> disposals;
  final Store<K, V> store;
  final Locking locking;
  final Hits<K, V> hits;
  final Writes<K, V> writes;
  final Inventory<K, V> inventory;
  final Statistics statistics;
  final Sweeper<K, V> sweeper;
  final Invariants<K, V> invariants;
  final LoadAssembly<K, V> loading;

  Assembly(EngineSettings<K, V> settings) {
    this.settings = settings;
    Background background = settings.background();
    StaleWindows windows = settings.staleWindows();
    clock = new Clock(settings.timeSource());
    log = new FailureLog(settings.name(), background.hookThreads());
    schedule = background.newSchedule();

    // entry
    CacheLock lock = new CacheLock();
    table = new EntryTable<>(lock);
    shortcut = new ClockShortcut(clock);
    rules = new ExpiryRules(clock, shortcut, settings.timeToIdle(), windows);
    ttls = new TtlRule<>(settings.ttl(), settings.ttlJitter(), settings.expiry());
    Weighing<K, V> weighing = new Weighing<>(settings.unit(), settings.weigher());
    intake =
        new Intake<>(
            table,
            settings.entries(),
            weighing,
            ttls,
            settings.refresh(),
            rules,
            settings.hooks(),
            settings.tagger(),
            log);

    // read
    Readers readers = new Readers();
    ReadLog reads = new ReadLog(schedule, settings.policy());
    BudgetMember member = settings.member();
    observer =
        member != null
            ? member.advisor()
            : settings.observer().apply(settings.bound(), settings.policy());
    Sampler sampler = new Sampler(observer, readers, reads, clock, settings.timeToIdle());

    // store
    Deadlines deadlines = new Deadlines(schedule);
    retries = Retries.within(windows.ifError());
    Pins<K, V> pins = new Pins<>(lock, log);
    counters = new Counters();
    claims = new Claims<>(lock, log);
    disposals = disposals(lock);
    Departures<K, V> departures = new Departures<>(pins, disposals, counters);
    Entries<K, V> entries =
        new Entries<>(lock, table, rules, deadlines, retries, pins, departures, settings.policy());
    allowance = member != null ? member : Allowance.FIXED;
    store =
        new Store<>(
            entries, rules, claims, disposals, counters, sampler, allowance, settings.bound());
    locking = new Locking(lock, store, reads, shortcut, disposals, log);
    hits =
        Hits.of(
            new Hits.Parts<>(
                table, shortcut, rules, readers, reads, sampler, locking::emptyReadLog));
    writes = new Writes<>(locking, store, table, rules, intake, log);
    inventory = new Inventory<>(locking, store, entries, table, pins, rules, intake);
    statistics = new Statistics(locking, readers, reads, counters, pins, log);
    sweeper =
        new Sweeper<>(
            locking, entries, deadlines, rules, shortcut, disposals, sampler, reads, schedule, log);
    invariants = new Invariants<>(entries, table, rules, deadlines, schedule, pins, disposals);

    loading = new LoadAssembly<>(this);
    schedule.assign(sweeper);
    if (member != null) {
      member.join(locking, store);
    }
    if (isObserved()) {
      schedule.start();
    }
  }

  private boolean isObserved() {
    return observer != TrafficObserver.NONE;
  }

  private Disposals<K, V> disposals(CacheLock lock) {
    if (settings.hooks() == null && !settings.closeOnRemoval()) {
      return Disposals.none();
    }
    Disposer<K, V> disposer = new Disposer<>(settings.hooks(), settings.closeOnRemoval(), log);
    return new DisposalQueue<>(lock, disposer, settings.background().hookThreads(), schedule, log);
  }
}

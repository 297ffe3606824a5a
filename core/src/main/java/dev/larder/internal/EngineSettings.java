package dev.larder.internal;

import dev.larder.Evicter;
import dev.larder.Expiry;
import dev.larder.Hooks;
import dev.larder.Policy;
import dev.larder.Weigher;
import dev.larder.internal.budget.BudgetMember;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.RefreshRule;
import dev.larder.internal.entry.StaleWindows;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.entry.WeightUnit;
import dev.larder.internal.load.FailureRules;
import dev.larder.internal.read.TrafficObserver;
import dev.larder.internal.support.Background;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * All that a cache is built from, as {@link EngineBuilder} has checked it. Times are nanoseconds.
 *
 * @param bound -1 for none
 * @param member its place in a memory budget, or null if its bound is its own
 * @param timeSource null for the system's clock
 * @param observer makes the traffic's observer from the bound and the policy
 */
record EngineSettings<K, V>(
    String name,
    WeightUnit unit,
    long bound,
    @Nullable BudgetMember member,
    Policy policy,
    @Nullable Weigher<? super K, ? super V> weigher,
    long ttl,
    double ttlJitter,
    long timeToIdle,
    @Nullable Expiry<? super K, ? super V> expiry,
    StaleWindows staleWindows,
    FailureRules failures,
    long loadTimeout,
    RefreshRule refresh,
    Executor refreshExecutor,
    @Nullable Hooks<? super K, ? super V> hooks,
    @Nullable Function<? super K, Tags> tagger,
    boolean closeOnRemoval,
    @Nullable Evicter<? super K> evicter,
    int prefetchConcurrency,
    @Nullable LongSupplier timeSource,
    Background background,
    Entry.Factory<K, V> entries,
    BiFunction<Long, Policy, ? extends TrafficObserver> observer) {

  static void checkBound(long bound) {
    if (bound < -1) {
      throw new IllegalArgumentException(
          "A bound must be 0 or more, or -1 for none, but is " + bound);
    }
  }
}

package dev.larder.internal.entry;

import dev.larder.Hooks;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.FailureLog;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns a value into an {@link Offer}. This runs user code, so the lock must not be held. */
public final class Intake<K, V> {
  private final EntryTable<K, V> table;
  private final Entry.Factory<K, V> entries;
  private final Weighing<K, V> weighing;
  private final TtlRule<K, V> ttls;
  private final RefreshRule refresh;
  private final ExpiryRules rules;
  private final Entry.Kind kind;
  private final @Nullable Hooks<? super K, ? super V> hooks;
  private final @Nullable Function<? super K, Tags> tagger;
  private final FailureLog log;

  public Intake(
      EntryTable<K, V> table,
      Entry.Factory<K, V> entries,
      Weighing<K, V> weighing,
      TtlRule<K, V> ttls,
      RefreshRule refresh,
      ExpiryRules rules,
      @Nullable Hooks<? super K, ? super V> hooks,
      @Nullable Function<? super K, Tags> tagger,
      FailureLog log) {
    this.table = table;
    this.entries = entries;
    this.weighing = weighing;
    this.ttls = ttls;
    this.refresh = refresh;
    this.rules = rules;
    this.hooks = hooks;
    this.tagger = tagger;
    this.log = log;
    if (refresh.isOn()) {
      kind = Entry.Kind.REFRESHING;
    } else {
      kind = rules.idles() ? Entry.Kind.IDLING : Entry.Kind.PLAIN;
    }
  }

  /** Returns the tags that the cache gives the key, which may depend on the calling thread. */
  public Tags tagsFor(K key) {
    try {
      return tagger == null ? Tags.NONE : tagger.apply(key);
    } catch (RuntimeException | LinkageError | AssertionError failure) {
      log.report("tagging failed, so the value will not be cached", failure);
      return Tags.REFUSED;
    }
  }

  /** Runs the insert or reuse hook, then the weigher, then the expiry unless a TTL is given. */
  public Offer<K, V> prepare(K key, @Nullable V value, @Nullable Duration exactTtl, Tags tags) {
    int hash = EntryTable.hash(key);
    if (hooks != null && value != null) {
      announce(hooks, key, hash, value);
    }
    long weight = 0;
    long life = 0;
    IllegalArgumentException failure = null;
    String running = "tagging";
    try {
      if (!tags.isEmpty()) {
        tags.check();
      }
      running = "the weigher";
      weight = weighing.weigh(key, value, tags);
      running = "the expiry";
      life = exactTtl != null ? Clock.nanos(exactTtl) : ttls.ttlOf(key, value);
    } catch (Throwable cause) {
      log.count();
      String message = running + " failed, so the value was refused: " + cause;
      failure = new IllegalArgumentException(log.describe(message), cause);
    }
    long now = rules.now();
    Entry<K, V> entry = entries.create(key, hash, value, Clock.plus(now, life), kind);
    rules.startIdling(entry, now, Clock.NEVER);
    if (entry instanceof Entry.Refreshing<K, V> timed) {
      timed.refreshAt = Clock.plus(now, refresh.dueIn(life, life));
    }
    return new Offer<>(entry, weight, now, tags, failure);
  }

  /** As {@link #prepare}, for callers that a failure is not thrown to. */
  public Offer<K, V> prepareOrLog(
      K key, @Nullable V value, @Nullable Duration exactTtl, Tags tags) {
    Offer<K, V> offer = prepare(key, value, exactTtl, tags);
    if (offer.failure() != null) {
      log.log("a value was not cached", offer.failure());
    }
    return offer;
  }

  /**
   * As {@link #prepareOrLog}, for a value that has spent part of its life elsewhere.
   *
   * @param ttlLeft null leaves it to the settings
   * @param ttl all of its life, or null if that is not known
   */
  public Offer<K, V> prepareCopy(
      K key, @Nullable V value, @Nullable Duration ttlLeft, @Nullable Duration ttl, Tags tags) {
    Offer<K, V> offer = prepareOrLog(key, value, ttlLeft, tags);
    if (ttlLeft != null && offer.entry() instanceof Entry.Refreshing<K, V> timed) {
      timed.refreshAt = Clock.plus(offer.now(), refreshDueIn(ttlLeft, ttl));
    }
    return offer;
  }

  /** Returns the nanoseconds until such a copy is due for a refresh. */
  public long refreshDueIn(Duration ttlLeft, @Nullable Duration ttl) {
    long left = Clock.nanos(ttlLeft);
    return refresh.dueIn(left, ttl == null ? ttls.likelyTtl(left) : Clock.nanos(ttl));
  }

  /** Returns the TTL that the settings give this value, which is zero if the expiry fails. */
  public @Nullable Duration ttlFor(K key, @Nullable V value) {
    try {
      return Clock.until(ttls.ttlOf(key, value), 0);
    } catch (Throwable failure) {
      log.report("the expiry failed, so the value counts as expired", failure);
      return Duration.ZERO;
    }
  }

  private void announce(Hooks<? super K, ? super V> hooks, K key, int hash, V value) {
    Entry<K, V> old = table.get(key, hash);
    boolean isNew = old == null || rules.isExpired(old, rules.now());
    try {
      if (isNew) {
        hooks.onInsert(key, value);
      } else {
        hooks.onReuse(key, value);
      }
    } catch (Throwable failure) {
      log.report(isNew ? "the insert hook failed" : "the reuse hook failed", failure);
    }
  }
}

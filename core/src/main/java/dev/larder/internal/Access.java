package dev.larder.internal;

import dev.larder.Expiry;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.entry.EntryTable;
import dev.larder.internal.entry.Intake;
import dev.larder.internal.entry.StaleWindows;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.entry.TtlRule;
import dev.larder.internal.load.BatchLoader;
import dev.larder.internal.load.Batches;
import dev.larder.internal.load.FailureRules;
import dev.larder.internal.load.Fill;
import dev.larder.internal.load.Fills;
import dev.larder.internal.load.Loader;
import dev.larder.internal.load.Loads;
import dev.larder.internal.load.Lookups;
import dev.larder.internal.load.Refreshes;
import dev.larder.internal.load.Turns;
import dev.larder.internal.read.Hits;
import dev.larder.internal.store.Inventory;
import dev.larder.internal.store.TagRemoval;
import dev.larder.internal.store.Writes;
import dev.larder.internal.store.Writes.Writer;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.FailureLog;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A cache as Spring's adapter uses it.
 *
 * <p>Here a value may be null, which caches a null result. A value given to these methods is also
 * on its way back to a caller, so if it is refused it is not closed, and a failing weigher or
 * expiry is logged instead of thrown.
 */
public final class Access<K, V> {
  private final EntryTable<K, V> table;
  private final Hits<K, V> hits;
  private final Lookups<K, V> lookups;
  private final Fills<K, V> fills;
  private final Loads<K, V> loads;
  private final Batches<K, V> batches;
  private final Turns<K, V> turns;
  private final Refreshes<K, V> refreshes;
  private final Writes<K, V> writes;
  private final Inventory<K, V> inventory;
  private final TtlRule<K, V> ttls;
  private final Intake<K, V> intake;
  private final FailureLog log;
  private final InForce<K, V> settings;

  /** The few settings that are asked for later. To keep them all would cost each cache more. */
  private record InForce<K, V>(
      @Nullable Expiry<? super K, ? super V> expiry,
      boolean hasTagger,
      boolean refreshes,
      long loadTimeout,
      StaleWindows staleWindows,
      FailureRules failures) {}

  Access(Assembly<K, V> pieces) {
    table = pieces.table;
    hits = pieces.hits;
    lookups = pieces.loading.lookups;
    fills = pieces.loading.fills;
    loads = pieces.loading.loads;
    batches = pieces.loading.batches;
    turns = pieces.loading.turns;
    refreshes = pieces.loading.refreshes;
    writes = pieces.writes;
    inventory = pieces.inventory;
    ttls = pieces.ttls;
    EngineSettings<K, V> all = pieces.settings;
    settings =
        new InForce<>(
            all.expiry(),
            all.tagger() != null,
            all.refresh().isOn(),
            all.loadTimeout(),
            all.staleWindows(),
            all.failures());
    intake = pieces.intake;
    log = pieces.log;
  }

  /** Returns the entry to serve, which may be a stale one, and counts a hit or a miss. */
  public @Nullable Entry<K, V> getEntry(K key) {
    int hash = EntryTable.hash(key);
    Entry<K, V> entry = hits.read(key, hash);
    return entry != null ? entry : lookups.read(key, hash, false);
  }

  /**
   * As {@link #getEntry}, for a caller who after a miss begins a fill and reports its failure. So
   * while the source is known to fail, it gets the value that would stand in without trying.
   */
  public @Nullable Entry<K, V> getBeforeFill(K key) {
    int hash = EntryTable.hash(key);
    Entry<K, V> entry = hits.read(key, hash);
    return entry != null ? entry : lookups.read(key, hash, true);
  }

  /** Returns the fresh entry and counts a hit, or counts nothing: a load is to follow. */
  public @Nullable Entry<K, V> getFresh(K key) {
    return hits.read(key, EntryTable.hash(key));
  }

  /** Returns the key's entry even if it has expired. This counts nothing and takes no lock. */
  public @Nullable Entry<K, V> peekEntry(K key) {
    return table.get(key, EntryTable.hash(key));
  }

  /** Begins a fill. Call it after a miss and before the value is read from its source. */
  public Fill<V> beginFill(K key) {
    return fills.begin(key, true);
  }

  /** As {@link #beginFill}, without a miss: the value will replace the entry that is there now. */
  public Fill<V> beginRefill(K key) {
    return fills.begin(key, false);
  }

  /**
   * As {@link #beginFill}, but first waits, within the load timeout, for a caller who is fetching
   * the key already. Others wait for the fill in turn, so it must be ended on every path.
   *
   * @throws dev.larder.LoadTimeoutException if the wait was in vain and nothing stands in
   */
  public Turns.Outcome<V> takeTurn(K key) throws InterruptedException {
    return turns.take(key);
  }

  /** Tells whether the reader of this entry should call {@link #refresh}. It takes no lock. */
  public boolean isDueForRefresh(Entry<K, V> entry) {
    return refreshes.isDue(entry);
  }

  /** Tells whether a copy with this much left of its TTL, which may be unknown, would be due. */
  public boolean isDueForRefresh(Duration ttlLeft, @Nullable Duration ttl) {
    return intake.refreshDueIn(ttlLeft, ttl) <= 0;
  }

  /**
   * Hands the reload to the refresh executor, unless another reader has done so. The reload must
   * end its fill, then or later, or throw. After one that stores nothing the next is put off.
   */
  public void refresh(Entry<K, V> entry, Consumer<Fill<V>> reload) {
    refreshes.start(entry, reload);
  }

  /** As {@link #refresh}, with one reload for those entries that no other reader has taken. */
  public void refreshAll(List<Entry<K, V>> entries, BatchLoader<K, V> reload) {
    refreshes.startAll(entries, reload);
  }

  /**
   * Returns the key's value, from a load that callers who miss together share. This takes the lock,
   * so try {@link #getFresh} first.
   *
   * @throws Exception what the loader threw, on whichever thread, or {@link InterruptedException}
   *     with the flag set if this thread was interrupted while it waited
   */
  public @Nullable V load(K key, Loader<V> loader) throws Exception {
    return loads.load(key, loader, true);
  }

  /** As {@link #load}, without blocking. */
  public CompletableFuture<@Nullable V> loadAsync(K key, Loader.Async<V> loader) {
    return loads.loadAsync(key, loader, true);
  }

  /** As {@link #load}, for this caller alone: it joins no load, and none joins it. */
  public @Nullable V loadAlone(K key, Loader<V> loader) throws Exception {
    return loads.load(key, loader, false);
  }

  /** As {@link #loadAlone}, without blocking. */
  public CompletableFuture<@Nullable V> loadAloneAsync(K key, Loader.Async<V> loader) {
    return loads.loadAsync(key, loader, false);
  }

  /**
   * As {@link #load} for each key, or as {@link #loadAlone} unless shared, with one call of the
   * loader. The values are in the order of the keys.
   */
  public List<@Nullable V> loadAll(List<K> keys, BatchLoader<K, V> loader, boolean shared)
      throws Exception {
    return batches.load(keys, loader, shared);
  }

  /** As {@link #loadAll}, without blocking. See {@link Batches#loadAsync}. */
  public CompletableFuture<List<@Nullable V>> loadAllAsync(
      List<K> keys, BatchLoader.Async<K, V> loader, boolean shared, CompletableFuture<?> wanted) {
    return batches.loadAsync(keys, loader, shared, wanted);
  }

  /** Writes the value. A TTL given here is exact, and null leaves it to the cache's settings. */
  public void write(K key, @Nullable V value, @Nullable Duration exactTtl, Tags tags) {
    writes.put(key, value, exactTtl, tags, Writer.ADAPTER);
  }

  /** Notes this moment, for a write whose value is yet to be made or has to wait for a commit. */
  public long tagMark() {
    return writes.tagMark();
  }

  /** Tells whether one of the tags may have been evicted since the {@link #tagMark}. */
  public boolean isEvictedSince(long mark, Tags tags) {
    return writes.isEvictedSince(mark, tags);
  }

  /** As {@link #write}, but only removes the key if a tag {@link #isEvictedSince} the mark. */
  public void writeSince(long mark, K key, @Nullable V value, @Nullable Duration ttl, Tags tags) {
    writes.putSince(mark, key, value, ttl, tags);
  }

  /** Returns the entry's tags, which are unknown once it has left. */
  public Tags tagsOf(Entry<K, V> entry) {
    return inventory.tagsOf(entry);
  }

  /** Writes the value and returns null, or returns the entry that is in the way. */
  public @Nullable Entry<K, V> writeIfAbsent(K key, @Nullable V value, Tags tags) {
    return writes.putIfAbsent(key, value, tags, Writer.ADAPTER);
  }

  /** Returns the tags that the cache gives this key. A write here must ask for them itself. */
  public Tags tagsFor(K key) {
    return intake.tagsFor(key);
  }

  /** Removes the entries that have one of the tags, stale ones too, and returns their number. */
  public int removeTagged(Tags tags) {
    return tagRemoval(tags).alone();
  }

  /** As {@link #removeTagged}, to be made {@link TagRemoval#together} with other caches'. */
  public TagRemoval tagRemoval(Tags tags) {
    return writes.tagRemoval(tags);
  }

  /** Removes every entry, and returns whether there were any. */
  public boolean clear() {
    return writes.remove(null);
  }

  /** Returns the TTL that the settings give this value, jitter included, or null for none. */
  public @Nullable Duration ttlFor(K key, @Nullable V value) {
    return intake.ttlFor(key, value);
  }

  /** Returns a TTL that a caller has chosen, less the jitter. */
  public Duration jittered(Duration ttl) {
    return Duration.ofNanos(ttls.jittered(Clock.nanos(ttl)));
  }

  /** Counts and logs a failure of user code that the adapter has run. */
  public void report(String message, Throwable failure) {
    log.report(message, failure);
  }

  // These are the settings in force, which a customizer may have changed.

  public @Nullable Expiry<? super K, ? super V> expiry() {
    return settings.expiry();
  }

  public boolean hasTagger() {
    return settings.hasTagger();
  }

  public boolean refreshes() {
    return settings.refreshes();
  }

  public @Nullable Duration loadTimeout() {
    return Clock.until(settings.loadTimeout(), 0);
  }

  public StaleWindows staleWindows() {
    return settings.staleWindows();
  }

  /** Tells whether the source says by this failure that the key's value is no more. */
  public boolean endsEntry(Throwable failure) {
    return settings.failures().isAnswer(failure);
  }
}

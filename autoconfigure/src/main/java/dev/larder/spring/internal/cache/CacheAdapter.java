package dev.larder.spring.internal.cache;

import dev.larder.Larder;
import dev.larder.internal.Engine;
import dev.larder.internal.entry.Entry;
import dev.larder.internal.load.Fill;
import dev.larder.spring.LarderCache;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.util.ClassUtils;

/**
 * Spring's cache contract on top of the engine.
 *
 * <p>A hit is one call to the engine, whose entries are value wrappers. What follows a miss lives
 * beside this class: {@link ReadThrough} for a load that the engine runs, and {@link Miss} for a
 * value that the caller fetches itself. Every {@link #put} here is a change. The put that follows a
 * plain {@code @Cacheable} miss goes to a {@link FillingCache} instead.
 */
public sealed class CacheAdapter implements LarderCache permits TransactionAwareAdapter {
  private static final Executor AT_ONCE = Runnable::run;

  final Engine<Object, Object> engine;
  private final String name;
  private final ReadThrough readThrough;

  CacheAdapter(String name, Engine<Object, Object> engine, boolean cacheNullValues) {
    this.name = name;
    this.engine = engine;
    this.readThrough = new ReadThrough(engine, cacheNullValues);
  }

  /** Returns the entry factory that an adapted engine must be built with. */
  public static Entry.Factory<Object, Object> entries() {
    return new WrapperEntries();
  }

  /** Tells whether spring-tx is there, which a transaction-aware cache needs. */
  public static boolean supportsTransactions() {
    return ClassUtils.isPresent(
        "org.springframework.transaction.support.TransactionSynchronizationManager",
        CacheAdapter.class.getClassLoader());
  }

  /** Adapts an engine that was built with {@link #entries}. */
  public static CacheAdapter create(
      String name,
      Engine<Object, Object> engine,
      boolean cacheNullValues,
      boolean transactionAware) {
    return transactionAware
        ? new TransactionAwareAdapter(name, engine, cacheNullValues)
        : new CacheAdapter(name, engine, cacheNullValues);
  }

  /** Puts a tier behind this cache. Do so before the cache takes traffic. */
  public final void shareThrough(SharedTier tier) {
    readThrough.tier(tier);
  }

  @Override
  public final String getName() {
    return name;
  }

  @Override
  public final Larder<Object, Object> getNativeCache() {
    return engine;
  }

  @Override
  public final @Nullable ValueWrapper get(Object key) {
    ValueWrapper hit = getLocal(key);
    if (hit != null || readThrough.tier() == null) {
      return hit;
    }
    Miss miss = beginMiss(key);
    return miss == null ? null : miss.lookFurther();
  }

  @Override
  public final <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    ValueWrapper hit = get(key);
    Object value = hit == null ? null : hit.get();
    if (value != null && type != null && !ClassUtils.isAssignableValue(type, value)) {
      throw new IllegalStateException(
          "Cache '%s' holds a %s under this key, not a %s"
              .formatted(name, value.getClass().getName(), type.getName()));
    }
    return cast(value);
  }

  @Override
  public final <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    Entry<Object, Object> hit = getFresh(key);
    if (hit != null) {
      return cast(hit.value());
    }
    try {
      return cast(load(key, () -> call(valueLoader)));
    } catch (Exception e) {
      throw new ValueRetrievalException(key, valueLoader, e);
    }
  }

  @Override
  public final @Nullable CompletableFuture<?> retrieve(Object key) {
    ValueWrapper hit = getLocal(key);
    if (hit != null) {
      return CompletableFuture.completedFuture(hit);
    }
    Miss miss = readThrough.tier() == null ? null : beginMiss(key);
    return miss == null ? null : miss.lookFurtherAsync();
  }

  @Override
  @SuppressWarnings("unchecked") // The caller vouches for the type of what its key holds.
  public final <T> CompletableFuture<T> retrieve(
      Object key, Supplier<CompletableFuture<T>> valueLoader) {
    Entry<Object, Object> hit = getFresh(key);
    return (CompletableFuture<T>)
        (hit != null
            ? CompletableFuture.completedFuture(hit.value())
            : loadAsync(key, () -> start(valueLoader)));
  }

  @Override
  public void put(Object key, @Nullable Object given) {
    Object value = ReadThrough.plain(given);
    if (readThrough.keeps(value)) {
      engine.access().write(key, value, null);
    } else {
      // The null is not kept, but it still ends the value before it.
      engine.remove(key);
    }
  }

  @Override
  public final @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object given) {
    Object value = ReadThrough.plain(given);
    return (ValueWrapper)
        (readThrough.keeps(value)
            ? engine.access().writeIfAbsent(key, value)
            : engine.access().getFresh(key));
  }

  @Override
  public void evict(Object key) {
    engine.remove(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return engine.remove(key);
  }

  @Override
  public void clear() {
    engine.clear();
  }

  @Override
  public boolean invalidate() {
    return engine.access().clear();
  }

  @Override
  public final String toString() {
    return "LarderCache '" + name + "'";
  }

  /** Hears that a method is about to run, after which Spring may put or evict. */
  void expectChange() {}

  /** Looks in memory, for a caller that fetches the value itself after a miss. */
  @Nullable ValueWrapper getLocal(Object key) {
    return (ValueWrapper) engine.access().getEntry(key);
  }

  /** Looks in memory, for a caller that brings a loader. */
  @Nullable Entry<Object, Object> getFresh(Object key) {
    return engine.access().getFresh(key);
  }

  /** Opens the way to store a missing key, or returns null if the caller must bypass the cache. */
  @Nullable Miss beginMiss(Object key) {
    return beginMiss(key, AT_ONCE);
  }

  final Miss beginMiss(Object key, Executor whenDue) {
    return miss(key, engine.access().beginFill(key), whenDue);
  }

  final Miss miss(Object key, Fill<Object> fill, Executor whenDue) {
    return new Miss(key, fill, readThrough, whenDue);
  }

  @Nullable Object load(Object key, Callable<?> source) throws Exception {
    return engine.access().load(key, fill -> readThrough.load(key, fill, source));
  }

  CompletableFuture<?> loadAsync(Object key, Supplier<CompletableFuture<?>> source) {
    return engine.access().loadAsync(key, fill -> readThrough.loadAsync(key, fill, source));
  }

  /** Frees an {@link Error} from Spring's wrapper, so that no stale value hides it. */
  private static @Nullable Object call(Callable<?> loader) throws Exception {
    try {
      return ReadThrough.plain(loader.call());
    } catch (ThrowableWrapper e) {
      if (e.getOriginal() instanceof Error error) {
        throw error;
      }
      throw e;
    }
  }

  /** Turns a method's failure to return a future into a future that fails with its exception. */
  private static CompletableFuture<?> start(Supplier<? extends CompletableFuture<?>> loader) {
    try {
      return Objects.requireNonNull(loader.get(), "The loader returned null instead of a future")
          .thenApply(ReadThrough::plain);
    } catch (ThrowableWrapper e) {
      return CompletableFuture.failedFuture(e.getOriginal());
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // As Spring's contract has it.
  private static <T> @Nullable T cast(@Nullable Object value) {
    return (T) value;
  }
}

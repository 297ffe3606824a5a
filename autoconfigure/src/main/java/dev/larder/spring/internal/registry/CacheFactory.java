package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.Larder;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.advice.SizeAdvisor;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.internal.support.Background;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.cache.Failures;
import dev.larder.spring.internal.cache.NullTtl;
import dev.larder.spring.internal.reload.ReloadPool;
import dev.larder.spring.internal.settings.CacheSettings;
import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.internal.settings.RefreshAfter;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.unit.DataSize;

/** Builds a cache from its settings and the customizers. It owns the threads that caches share. */
final class CacheFactory implements AutoCloseable {
  private final ConfigurableListableBeanFactory beans;
  private final LarderSettings settings;
  private final TagSources tags;
  private final Callbacks callbacks;
  private final Background background;
  private final @Nullable MemoryBudget budget;
  private final ReloadPool reloads;
  private final Set<List<?>> warnedOf = ConcurrentHashMap.newKeySet();
  private volatile @Nullable List<LarderCustomizer> customizers;
  private volatile boolean closed;

  CacheFactory(ConfigurableListableBeanFactory beans, LarderSettings settings) {
    this.beans = beans;
    this.settings = settings;
    this.tags = new TagSources(beans);
    this.callbacks = new Callbacks(beans);
    this.reloads = new ReloadPool(beans);
    this.background =
        new Background(
            Objects.requireNonNullElse(beans.getBeanClassLoader(), getClass().getClassLoader()));
    DataSize bytes = settings.global().memoryBudget();
    this.budget = bytes == null ? null : new MemoryBudget(bytes.toBytes(), background, null);
  }

  @Nullable MemoryBudget budget() {
    return budget;
  }

  TagSources tagSources() {
    return tags;
  }

  /** Refuses settings that need a library which is not there. */
  void requireLibraries() {
    if (settings.global().transactionAware() && !CacheAdapter.supportsTransactions()) {
      throw settings.invalid(
          "larder.transaction-aware",
          "There are no transactions to wait for, because spring-tx is not on the class path.",
          "Add the dependency org.springframework:spring-tx, or remove the setting.");
    }
  }

  /** Looks up the customizers, unless that is done. A closed context makes no more beans. */
  void prepare() {
    if (customizers == null && !closed) {
      customizers = beans.getBeanProvider(LarderCustomizer.class).orderedStream().toList();
    }
  }

  /**
   * Checks each class and bean that the settings name, and makes the beans, so no caller has to.
   */
  void resolveReferences() {
    settings.exceptionClasses(beans.getBeanClassLoader());
    settings.beanReferences().forEach(callbacks::resolve);
    tags.resolveTaggers();
  }

  ManagedCache create(String name) {
    CacheSettings cache = settings.forCache(name);
    EngineBuilder<Object, Object> builder = (EngineBuilder<Object, Object>) Larder.builder();
    ReloadPool.Share reloadThreads = reloads.newShare();
    builder
        .name(name)
        .entries(CacheAdapter.entries())
        .unwrapFailures(Failures::unwrap)
        .refreshExecutor(reloadThreads);
    if (!closed) {
      builder.background(background);
    }
    if (tags.hasTaggers()) {
      builder.tagger(key -> tags.ofCaller(name));
    }
    configure(builder, cache);
    builder.staleIfErrorExcept(settings.exceptionClasses(name, beans.getBeanClassLoader()));
    warnIfTtlIsMissing(name, cache);
    for (LarderCustomizer customizer :
        Objects.requireNonNullElse(customizers, List.<LarderCustomizer>of())) {
      customizer.customize(name, builder);
    }
    if (cache.nullTtl() != null) {
      // After the customizers, so that it also ranks above an expiry that one of them sets.
      builder.expiry(new NullTtl(cache.nullTtl(), builder.currentExpiry()));
    }
    Engine<Object, Object> engine;
    try {
      engine = builder.build();
    } catch (IllegalStateException e) {
      throw new IllegalStateException(
          "Cannot make the cache " + quote(name) + ": " + e.getMessage(), e);
    }
    boolean transactionAware = settings.global().transactionAware();
    CacheAdapter adapter =
        CacheAdapter.create(name, engine, cache.cacheNullValues(), transactionAware);
    adapter.describeTagsBy(() -> tags.schemeOf(name));
    return new ManagedCache(name, cache, engine, adapter, reloadThreads::running);
  }

  private void configure(EngineBuilder<Object, Object> builder, CacheSettings cache) {
    if (cache.maxEntries() != null) {
      builder.maxEntries(cache.maxEntries());
    } else if (cache.maxMemory() != null) {
      builder.maxMemory(cache.maxMemory().toBytes());
    } else if (cache.maxWeight() != null) {
      builder.maxWeight(cache.maxWeight());
    } else if (budget != null) {
      builder.budget(budget, cache.minMemory() == null ? 0 : cache.minMemory().toBytes());
    }
    builder
        .weigher(callbacks.standIn(cache.weigher()))
        .policy(cache.policy())
        .ttl(cache.ttl())
        .ttlJitter(cache.ttlJitter())
        .timeToIdle(cache.timeToIdle())
        .expiry(callbacks.standIn(cache.expiry()))
        .hooks(callbacks.standIn(cache.hooks()))
        .closeOnRemoval(cache.closeOnRemoval())
        .serveStaleOnce(cache.serveStaleOnce())
        .staleWhileRevalidate(cache.staleWhileRevalidate())
        .staleIfError(cache.staleIfError())
        .loadTimeout(cache.loadTimeout())
        .evicter(callbacks.standIn(cache.evicter()))
        .prefetchConcurrency(cache.prefetchConcurrency());
    RefreshAfter refresh = cache.refreshAfter();
    if (refresh != null && refresh.age() != null) {
      builder.refreshAfter(refresh.age());
    } else if (refresh != null) {
      builder.refreshAfterShare(refresh.share());
    }
    if (cache.sizeAdvice()) {
      builder.observer(SizeAdvisor::new);
    }
  }

  /**
   * No more than a warning, since a customizer, a {@code @CacheTtl} or a native put can bring a
   * TTL. One setting under {@code larder.defaults} draws one, however many caches inherit it.
   */
  private void warnIfTtlIsMissing(String name, CacheSettings cache) {
    boolean needsOne =
        cache.staleWhileRevalidate() != null
            || cache.staleIfError() != null
            || (cache.refreshAfter() != null && cache.refreshAfter().age() == null)
            || cache.ttlJitter() > 0;
    List<?> values =
        Arrays.asList(
            cache.staleWhileRevalidate(),
            cache.staleIfError(),
            cache.refreshAfter(),
            cache.ttlJitter());
    if (needsOne && cache.ttl() == null && cache.expiry() == null && warnedOf.add(values)) {
      LogFactory.getLog(CacheFactory.class)
          .warn(
              "The cache "
                  + quote(name)
                  + " has no ttl or expiry, so its stale-while-revalidate, stale-if-error,"
                  + " ttl-jitter or refresh-after percentage does nothing, except under a @CacheTtl."
                  + " Set a ttl, or turn that setting off, for this cache and any other with the"
                  + " same values.");
    }
  }

  void setMayFreeze(boolean mayFreeze) {
    background.setMayFreeze(mayFreeze);
  }

  @Override
  public void close() {
    closed = true;
    reloads.close();
    background.close();
  }
}

package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Caches by name, each made once. Making one runs user code and may read a snapshot, so it holds no
 * lock: the first caller leaves a claim, and only callers of the same name wait on it. Removing one
 * takes the same claim, so two caches of one name never have its files or meters at once.
 */
final class CacheTable {
  private final CacheLimit limit;
  private final ConcurrentHashMap<String, ManagedCache> ready = new ConcurrentHashMap<>();
  private final ConcurrentHashMap<String, Claim> claims = new ConcurrentHashMap<>();

  /** Both futures give null if the maker failed, or was removing the cache. */
  private static final class Claim {
    final Thread maker = Thread.currentThread();
    final CompletableFuture<@Nullable ManagedCache> built = new CompletableFuture<>();
    final CompletableFuture<@Nullable ManagedCache> attached = new CompletableFuture<>();
  }

  CacheTable(CacheLimit limit) {
    this.limit = limit;
  }

  @Nullable ManagedCache find(String name) {
    return ready.get(name);
  }

  Collection<ManagedCache> all() {
    return ready.values();
  }

  /** As {@link #all}, but waits for those that features are joining, which may restore entries. */
  List<ManagedCache> allOnceMade() {
    List<ManagedCache> caches = new ArrayList<>();
    // In this order, since a cache is ready before its claim is gone.
    claims.forEach(
        (name, claim) -> {
          ManagedCache cache = claim.built.isDone() ? await(name, claim) : null;
          if (cache != null && !ready.containsKey(name)) {
            caches.add(cache);
          }
        });
    caches.addAll(ready.values());
    return caches;
  }

  /** Returns the cache, built and then attached on this thread unless another is at it. */
  ManagedCache make(String name, Supplier<ManagedCache> build, Consumer<ManagedCache> attach) {
    while (true) {
      Claim mine = new Claim();
      Claim earlier = claims.putIfAbsent(name, mine);
      ManagedCache cache =
          earlier == null ? fulfil(name, mine, build, attach) : await(name, earlier);
      if (cache != null) {
        return cache;
      }
    }
  }

  /** Takes the cache out, and returns what {@code detach} makes of it, or null if there is none. */
  <R> @Nullable R remove(String name, Function<ManagedCache, R> detach) {
    Claim mine = new Claim();
    for (Claim earlier; (earlier = claims.putIfAbsent(name, mine)) != null; ) {
      if (earlier.maker == mine.maker) {
        throw new IllegalStateException(
            "The cache " + quote(name) + " cannot be removed by the code that is making it");
      }
      earlier.attached.join();
    }
    try {
      ManagedCache cache = ready.remove(name);
      if (cache == null) {
        return null;
      }
      limit.release();
      return detach.apply(cache);
    } finally {
      claims.remove(name);
      mine.built.complete(null);
      mine.attached.complete(null);
    }
  }

  private ManagedCache fulfil(
      String name, Claim claim, Supplier<ManagedCache> build, Consumer<ManagedCache> attach) {
    ManagedCache cache = ready.get(name);
    boolean admitted = false;
    try {
      if (cache == null) {
        limit.admit(name);
        admitted = true;
        cache = build.get();
        claim.built.complete(cache);
        attach.accept(cache);
        ready.put(name, cache);
      }
      return cache;
    } finally {
      ManagedCache made = ready.get(name);
      claims.remove(name);
      claim.built.complete(made);
      claim.attached.complete(made);
      if (made == null && admitted) {
        limit.release();
      }
      if (made == null && cache != null) {
        cache.engine().close();
      }
    }
  }

  /**
   * A restore calls the weigher and hooks, which may ask for a cache. To wait for that one's
   * restore could be to wait for oneself, so a thread that is making a cache takes the other as it
   * is.
   */
  private @Nullable ManagedCache await(String name, Claim claim) {
    Thread self = Thread.currentThread();
    if (claim.maker == self && !claim.built.isDone()) {
      throw new IllegalStateException(
          "A LarderCustomizer asked for the cache "
              + quote(name)
              + " while that was being customized");
    }
    boolean making = claims.values().stream().anyMatch(other -> other.maker == self);
    return (making ? claim.built : claim.attached).join();
  }
}

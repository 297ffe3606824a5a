package dev.larder.spring.internal.tags;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.RemovalCause;
import dev.larder.internal.entry.Tags;
import dev.larder.spring.LarderCache;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** How an eviction by tag meets the features that join a cache. */
class TagFeaturesTest extends TaggedApp {
  private final CompletableFuture<Void> attaching = new CompletableFuture<>();
  private final CompletableFuture<Void> evicting = new CompletableFuture<>();

  /** Restores an entry into the cache "late" after it has heard of an eviction, and then fails. */
  private final class Restoring implements CacheFeature {
    @Override
    public String name() {
      return "restoring";
    }

    @Override
    public void attach(ManagedCache cache) {
      if (cache.name().equals("late")) {
        attaching.complete(null);
        evicting.join();
        cache.engine().access().write(1, "restored", null, Tags.of(List.of("acme")));
      }
    }

    @Override
    public Runnable evictingTags(Tags tags, Set<String> caches) {
      evicting.complete(null);
      throw new IllegalStateException("The feature is broken");
    }
  }

  @Test
  void itReachesACacheThatIsBeingRestoredAndOutlastsAFeatureThatFails() {
    tagByTenant();
    context.registerBean(CacheFeature.class, Restoring::new);
    start();
    books().put(1, ANN);
    CompletableFuture<LarderCache> late =
        CompletableFuture.supplyAsync(
            () -> manager.getCache("late"), task -> new Thread(task).start());
    attaching.join();

    manager.evictTags("acme");

    assertThat(keys()).isEmpty();
    assertThat(late.join().getNativeCache().stats().removals(RemovalCause.EXPLICIT)).isOne();
  }
}

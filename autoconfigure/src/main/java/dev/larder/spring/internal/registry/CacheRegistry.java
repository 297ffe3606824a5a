package dev.larder.spring.internal.registry;

import dev.larder.internal.budget.MemoryBudget;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The caches that exist. Nothing here makes one or waits for one that is being made.
 *
 * <p>This bean exists when Larder is a cache provider or may prove to be, so a feature's
 * auto-configuration is {@code @AutoConfiguration(after = LarderAutoConfiguration.class)} and
 * {@code @ConditionalOnBean(CacheRegistry.class)}. A {@link CacheFeature} may depend on it.
 */
public interface CacheRegistry {

  /** Tells whether a cache manager is Larder's, which may not be known until it has been made. */
  boolean isInUse();

  /** Returns the bean name of Larder's manager, or of the first if there are several. */
  String managerName();

  /** Returns the caches, sorted by name. */
  List<ManagedCache> all();

  /** Returns the cache with exactly this name, or null. */
  @Nullable ManagedCache find(String name);

  /** Returns the pattern in {@code larder.caches} that the cache counts under, or null. */
  @Nullable String patternOf(ManagedCache cache);

  /** Returns what each feature has to say of the cache, under the feature's name. */
  Map<String, Map<String, Object>> status(ManagedCache cache);

  /** Returns {@code larder.memory-budget}, or null if there is none. */
  @Nullable MemoryBudget budget();

  /** Returns what knows how the caches are tagged, and evicts by tag. */
  CacheTagging tags();

  /** Returns what went wrong at start-up without striking a cache that exists. */
  List<Problem> startUpProblems();

  /**
   * One trouble, which may strike many caches at once, as when Redis is away.
   *
   * @param source the part of Larder that has it, such as a feature's name
   * @param text a sentence with the cause, and no key or value
   */
  record Problem(String source, String text) {}
}

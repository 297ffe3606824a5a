package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.springframework.beans.factory.BeanFactoryUtils.beanNamesForTypeIncludingAncestors;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.CacheTagger;
import dev.larder.spring.CacheTags;
import dev.larder.spring.LarderCacheManager;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.util.DigestUtils;

/** What in the application gives tags: its {@link CacheTagger} beans and {@link CacheTags}. */
final class TagSources {

  /** The scheme of each cache that an annotation names, and that of all others. */
  private record Schemes(Map<String, String> named, String others) {}

  private final ConfigurableListableBeanFactory beans;
  private final Set<String> foundLate = ConcurrentHashMap.newKeySet();

  // No lock: making a bean can ask for a cache, and a second look finds the same.
  private volatile @Nullable List<String> taggerNames;
  private volatile @Nullable List<CacheTagger> taggers;
  private volatile @Nullable Schemes schemes;

  TagSources(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  /** Makes no bean, since a tagger may depend on a service that asks for a cache. */
  boolean hasTaggers() {
    return !taggerNames().isEmpty();
  }

  /**
   * Makes the taggers, and stops start-up if one has shown its type only after a cache was made.
   */
  void resolveTaggers() {
    for (String name : findTaggers()) {
      if (!taggerNames().contains(name)) {
        throw new IllegalStateException(
            "The bean %s is a CacheTagger, but a cache was made before that showed. Declare CacheTagger as the return type of its @Bean method."
                .formatted(quote(name)));
      }
    }
    taggers();
  }

  private List<CacheTagger> taggers() {
    List<CacheTagger> made = taggers;
    if (made == null) {
      made = taggerNames().stream().map(name -> beans.getBean(name, CacheTagger.class)).toList();
      taggers = made;
    }
    return made;
  }

  /** Asks the taggers about what this thread stores in the cache. */
  Tags ofCaller(String cache) {
    Tags all = Tags.NONE;
    for (CacheTagger tagger : taggers()) {
      all = all.plus(Tags.of(requireNonNull(tagger.tags(cache), "A CacheTagger returned null")));
    }
    return all;
  }

  /** See {@link CacheTagging#schemeOf}. */
  String schemeOf(String cache) {
    Schemes found = schemes;
    if (found == null) {
      found = scan();
      schemes = found;
    }
    String scheme = found.named().getOrDefault(cache, found.others());
    return scheme.isEmpty() && foundLate.contains(cache) ? "late" : scheme;
  }

  /** Hears of a call that tags the cache, and tells whether that is news. */
  boolean noteUse(String cache) {
    return schemeOf(cache).isEmpty() && foundLate.add(cache);
  }

  private List<String> taggerNames() {
    List<String> names = taggerNames;
    if (names == null) {
      names = findTaggers();
      taggerNames = names;
    }
    return names;
  }

  private List<String> findTaggers() {
    return Stream.of(beanNamesForTypeIncludingAncestors(beans, CacheTagger.class, true, false))
        .filter(name -> !ScopedProxyUtils.isScopedTarget(name))
        .toList();
  }

  private Schemes scan() {
    Map<String, Set<String>> byCache = new HashMap<>();
    Set<String> anywhere = new HashSet<>(taggerNames());
    CacheOperationSource source = EachOperations.beside(new AnnotationCacheOperationSource(false));
    boolean namesHold = namesHold();
    BeanMethods.forEach(
        beans,
        source,
        (bean, method, type) -> {
          Collection<CacheOperation> operations = source.getCacheOperations(method, type);
          if (operations == null) {
            return;
          }
          List<String> texts =
              BeanMethods.annotationsOf(CacheTags.class, method, type).stream()
                  .flatMap(annotation -> Stream.of(annotation.getStringArray("value")))
                  .toList();
          if (!namesHold) {
            anywhere.addAll(texts);
            return;
          }
          operations.stream()
              .filter(operation -> !(operation instanceof CacheEvictOperation))
              .flatMap(operation -> operation.getCacheNames().stream())
              .map(name -> byCache.computeIfAbsent(name, unused -> new HashSet<>()))
              .forEach(ofCache -> ofCache.addAll(texts));
        });
    Map<String, String> named = new HashMap<>();
    byCache.forEach((cache, own) -> named.put(cache, digest(own, anywhere)));
    return new Schemes(named, digest(Set.of(), anywhere));
  }

  private static String digest(Set<String> own, Set<String> common) {
    Set<String> all = new TreeSet<>(own);
    all.addAll(common);
    return all.isEmpty()
        ? ""
        : DigestUtils.md5DigestAsHex(String.join("\n", all).getBytes(UTF_8)).substring(16);
  }

  /** A resolver, or a manager in front of Larder's, can lead an annotation to any cache. */
  private boolean namesHold() {
    return count(CacheResolver.class) + count(CachingConfigurer.class) == 0
        && count(CacheManager.class) == count(LarderCacheManager.class);
  }

  private int count(Class<?> type) {
    return beans.getBeanNamesForType(type, true, false).length;
  }
}

package dev.larder.spring.internal.call;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.spring.CacheTags;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.registry.EachOperations;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ClassUtils;

/** Finds at start-up the methods that store entries which an eviction by tag was meant to reach. */
final class UntaggedWriters {
  private final ListableBeanFactory beans;
  private final EachOperations each = new EachOperations();

  // The first method of either kind, by cache.
  private final Map<String, String> tagged = new HashMap<>();
  private final Map<String, String> untagged = new TreeMap<>();

  private @Nullable String outOfReach;

  UntaggedWriters(ListableBeanFactory beans) {
    this.beans = beans;
  }

  /** Hears of a method that stores, by Spring's annotations in these aspects or by Larder's. */
  void add(String bean, Method method, Class<?> targetClass, List<CacheAspectSupport> aspects) {
    boolean hasTags = !BeanMethods.annotationsOf(CacheTags.class, method, targetClass).isEmpty();
    String name = ClassUtils.getQualifiedMethodName(method);
    Stream.concat(
            aspects.stream().map(CacheAspectSupport::getCacheOperationSource), Stream.of(each))
        .filter(Objects::nonNull)
        .flatMap(source -> Stream.ofNullable(source.getCacheOperations(method, targetClass)))
        .flatMap(Collection::stream)
        .filter(operation -> !(operation instanceof CacheEvictOperation))
        .flatMap(operation -> operation.getCacheNames().stream())
        .forEach(cache -> (hasTags ? tagged : untagged).putIfAbsent(cache, name));
    // A repository's interface is on its proxy alone, which a call to an inherited method never
    // names.
    Class<?> type = beans.getType(bean, false);
    if (!hasTags && type != null && AnnotationUtils.findAnnotation(type, CacheTags.class) != null) {
      outOfReach =
          "The @CacheTags on the interface of the bean %s cannot reach %s, which it inherits. Declare that method again in the interface."
              .formatted(quote(bean), name);
    }
  }

  /** Refuses tags that are sure to be lost, and warns of those that may have been forgotten. */
  void report() {
    if (outOfReach != null) {
      throw new IllegalStateException(outOfReach);
    }
    untagged.forEach(
        (cache, method) -> {
          if (tagged.containsKey(cache)) {
            LogFactory.getLog(UntaggedWriters.class)
                .warn(
                    "%s has @CacheTags for the cache %s, but %s stores there without, so evicting those tags misses its entries. Give it @CacheTags too."
                        .formatted(tagged.get(cache), quote(cache), method));
          }
        });
  }
}

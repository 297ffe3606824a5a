package dev.larder.spring.internal.registry;

import static org.springframework.util.StringUtils.hasText;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheableEach;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.interceptor.AbstractFallbackCacheOperationSource;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.CompositeCacheOperationSource;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotationPredicates;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;

/**
 * Reads {@link CacheableEach} and {@link CacheEvictEach} as operations of Spring's, found where
 * Spring finds its own. So resolvers, and the checks at start-up, can treat them like any other.
 */
public final class EachOperations extends AbstractFallbackCacheOperationSource {
  /** An operation that was read here. */
  public interface Read {
    /** Returns the annotation, whose source is the method on which it stands. */
    MergedAnnotation<?> annotation();
  }

  /** Returns a source of both Spring's operations and these, for a scan of the beans. */
  public static CacheOperationSource beside(CacheOperationSource springs) {
    return new CompositeCacheOperationSource(springs, new EachOperations());
  }

  @Override
  public boolean isCandidateClass(Class<?> targetClass) {
    return AnnotationUtils.isCandidateClass(targetClass, CacheableEach.class);
  }

  @Override
  protected @Nullable Collection<CacheOperation> findCacheOperations(Class<?> type) {
    return null;
  }

  @Override
  protected @Nullable Collection<CacheOperation> findCacheOperations(Method method) {
    MergedAnnotations all = MergedAnnotations.from(method, SearchStrategy.TYPE_HIERARCHY);
    List<CacheOperation> found = new ArrayList<>(0);
    for (MergedAnnotation<CacheableEach> lookup : nearest(all, CacheableEach.class)) {
      CacheableOperation.Builder builder = fill(new CacheableOperation.Builder(), lookup, method);
      builder.setUnless(lookup.getString("unless"));
      found.add(new Lookup(builder, lookup));
    }
    for (MergedAnnotation<CacheEvictEach> evict : nearest(all, CacheEvictEach.class)) {
      CacheEvictOperation.Builder builder = fill(new CacheEvictOperation.Builder(), evict, method);
      builder.setBeforeInvocation(evict.getBoolean("beforeInvocation"));
      found.add(new Eviction(builder, evict));
    }
    return found.isEmpty() ? null : found;
  }

  /** Composed annotations can give a method several. They replace those of what it overrides. */
  private static <A extends Annotation> List<MergedAnnotation<A>> nearest(
      MergedAnnotations all, Class<A> type) {
    return all.stream(type)
        .filter(MergedAnnotationPredicates.firstRunOf(MergedAnnotation::getAggregateIndex))
        .toList();
  }

  /** Sets what both annotations have, with Spring's rules for what {@link CacheConfig} adds. */
  private static <B extends CacheOperation.Builder> B fill(
      B builder, MergedAnnotation<? extends Annotation> own, Method method) {
    builder.setName(method.toString());
    builder.setCacheNames(own.getStringArray("cacheNames"));
    builder.setKey(own.getString("key"));
    builder.setKeyGenerator(own.getString("keyGenerator"));
    builder.setCacheManager(own.getString("cacheManager"));
    builder.setCacheResolver(own.getString("cacheResolver"));
    builder.setCondition(own.getString("condition"));
    CacheConfig config =
        AnnotatedElementUtils.findMergedAnnotation(method.getDeclaringClass(), CacheConfig.class);
    if (config == null) {
      return builder;
    }
    if (builder.getCacheNames().isEmpty()) {
      builder.setCacheNames(config.cacheNames());
    }
    if (!hasText(builder.getKey()) && !hasText(builder.getKeyGenerator())) {
      builder.setKeyGenerator(config.keyGenerator());
    }
    if (!hasText(builder.getCacheManager()) && !hasText(builder.getCacheResolver())) {
      builder.setCacheResolver(config.cacheResolver());
      builder.setCacheManager(hasText(config.cacheResolver()) ? "" : config.cacheManager());
    }
    return builder;
  }

  private static final class Lookup extends CacheableOperation implements Read {
    private final MergedAnnotation<?> annotation;

    Lookup(CacheableOperation.Builder builder, MergedAnnotation<?> annotation) {
      super(builder);
      this.annotation = annotation;
    }

    @Override
    public MergedAnnotation<?> annotation() {
      return annotation;
    }
  }

  private static final class Eviction extends CacheEvictOperation implements Read {
    private final MergedAnnotation<?> annotation;

    Eviction(CacheEvictOperation.Builder builder, MergedAnnotation<?> annotation) {
      super(builder);
      this.annotation = annotation;
    }

    @Override
    public MergedAnnotation<?> annotation() {
      return annotation;
    }
  }
}

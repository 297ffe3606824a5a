package dev.larder.spring.internal.each;

import static java.util.Objects.requireNonNull;
import static org.springframework.beans.factory.annotation.BeanFactoryAnnotationUtils.qualifiedBeanOfType;
import static org.springframework.util.StringUtils.hasText;

import dev.larder.spring.internal.cache.BatchItem;
import dev.larder.spring.internal.cache.BatchPlace;
import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.call.Adapters;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleCacheResolver;

/** Finds the places of a call's ids, with the resolver and key generator that Spring would use. */
final class EachCaches {
  private final EachMethod method;
  private final CacheResolver resolver;
  private final KeyGenerator generator;
  private final CacheErrorHandler errors;
  private final Adapters adapters;

  EachCaches(EachMethod method, CacheAspectSupport aspect, BeanFactory beans) {
    CacheOperation operation = method.operation();
    CacheManager manager = Adapters.managerOf(operation, aspect, beans);
    this.method = method;
    if (manager != null) {
      resolver = new SimpleCacheResolver(manager);
    } else if (hasText(operation.getCacheResolver())) {
      resolver = qualifiedBeanOfType(beans, CacheResolver.class, operation.getCacheResolver());
    } else {
      resolver = requireNonNull(aspect.getCacheResolver());
    }
    this.generator =
        hasText(operation.getKeyGenerator())
            ? qualifiedBeanOfType(beans, KeyGenerator.class, operation.getKeyGenerator())
            : aspect.getKeyGenerator();
    this.errors = aspect.getErrorHandler();
    this.adapters = new Adapters(beans);
  }

  /** Asks the resolver, once for the whole call. */
  EachRoot resolve(Method called, Object target, @Nullable Object[] arguments) {
    Collection<? extends Cache> caches =
        resolver.resolveCaches(new Context(method.operation(), target, called, arguments));
    if (caches.isEmpty()) {
      throw method.site().invalid("Its resolver gave no cache. Name one in cacheNames.");
    }
    return new EachRoot(caches, called, arguments, target, method.targetClass());
  }

  /** Returns an item for each id, in their order. */
  List<BatchItem> itemsOf(EachRoot call, Collection<? extends @Nullable Object> ids) {
    Cache[] caches = call.caches().toArray(Cache[]::new);
    @Nullable CacheAdapter[] ours = new CacheAdapter[caches.length];
    for (int i = 0; i < caches.length; i++) {
      CacheAdapter adapter = adapters.behind(caches[i]);
      ours[i] = adapter;
      if (adapter != null && method.storesTags()) {
        adapters.noteTagged(adapter);
      }
    }
    List<BatchItem> items = new ArrayList<>(ids.size());
    for (Object id : ids) {
      Object key = method.keys().keyOf(id, call, generator);
      BatchPlace[] places = new BatchPlace[key == null ? 0 : caches.length];
      for (int i = 0; i < places.length; i++) {
        places[i] = new BatchPlace(caches[i], ours[i], requireNonNull(key), errors);
      }
      items.add(new BatchItem(id, Arrays.asList(places)));
    }
    return items;
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Context(
      CacheOperation getOperation, Object getTarget, Method getMethod, @Nullable Object[] getArgs)
      implements CacheOperationInvocationContext<CacheOperation> {}
}

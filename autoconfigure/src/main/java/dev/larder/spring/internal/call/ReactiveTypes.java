package dev.larder.spring.internal.call;

import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.core.SpringProperties;
import org.springframework.util.ClassUtils;

/** The types whose elements Spring caches instead of the object. Asking needs no Reactor. */
final class ReactiveTypes {
  private static final boolean SUPPORTED =
      ClassUtils.isPresent("org.reactivestreams.Publisher", ReactiveTypes.class.getClassLoader())
          && !SpringProperties.getFlag(CacheAspectSupport.IGNORE_REACTIVESTREAMS_PROPERTY_NAME);

  /** The registry compares a type with each of its adapters, which a miss would feel. */
  private static final ClassValue<Boolean> ADAPTED =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return ReactiveAdapterRegistry.getSharedInstance().getAdapter(type) != null;
        }
      };

  private ReactiveTypes() {}

  static boolean include(Class<?> type) {
    return SUPPORTED && ADAPTED.get(type);
  }
}

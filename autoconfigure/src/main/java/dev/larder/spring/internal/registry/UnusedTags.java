package dev.larder.spring.internal.registry;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTags;
import java.util.SortedSet;
import java.util.TreeSet;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.core.annotation.AnnotationUtils;

/** Tells of annotations for tags in an application whose calls Larder has no part in. */
public final class UnusedTags {

  private UnusedTags() {}

  /** Warns if a bean has annotations for tags, which nothing carries out for this reason. */
  public static void warn(ConfigurableListableBeanFactory beans, String reason) {
    SortedSet<String> annotated = new TreeSet<>();
    BeanMethods.forEach(
        beans,
        new AnnotationCacheOperationSource(),
        (bean, method, type) -> {
          if (AnnotationUtils.findAnnotation(method, CacheTags.class) != null
              || AnnotationUtils.findAnnotation(method, CacheEvictTags.class) != null
              || AnnotationUtils.findAnnotation(type, CacheTags.class) != null) {
            annotated.add(type.getName());
          }
        });
    if (!annotated.isEmpty()) {
      LogFactory.getLog(UnusedTags.class)
          .warn(
              "@CacheTags and @CacheEvictTags, as in %s, have no effect, because %s"
                  .formatted(annotated.first(), reason));
    }
  }
}

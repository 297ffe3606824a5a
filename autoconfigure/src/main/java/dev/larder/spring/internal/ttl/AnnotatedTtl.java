package dev.larder.spring.internal.ttl;

import static java.util.stream.Collectors.joining;

import dev.larder.spring.CacheTtl;
import dev.larder.spring.internal.registry.BeanMethods;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ClassUtils;

/**
 * The {@link CacheTtl} that holds for a method.
 *
 * @param text its value as it is written
 * @param method the method that runs
 * @param annotated the method on which it stands, whose parameters may have other names
 */
record AnnotatedTtl(String text, Method method, Method annotated) {

  /** Looks at the method and those that it overrides, and then at their types. */
  static @Nullable AnnotatedTtl find(Method called, Class<?> targetClass) {
    Method method = BeanMethods.implementationOf(called, targetClass);
    for (AnnotatedElement place :
        List.of(method, called, targetClass, called.getDeclaringClass())) {
      MergedAnnotation<CacheTtl> found =
          MergedAnnotations.from(place, SearchStrategy.TYPE_HIERARCHY).get(CacheTtl.class);
      if (found.isPresent()) {
        return new AnnotatedTtl(
            found.getString("value"),
            method,
            found.getSource() instanceof Method source ? source : method);
      }
    }
    return null;
  }

  /** Tells whether these operations of a method store its result. */
  static boolean store(@Nullable Collection<CacheOperation> operations) {
    return operations != null
        && !operations.stream().allMatch(CacheEvictOperation.class::isInstance);
  }

  /** Tells an expression from a duration, once placeholders are resolved. */
  static boolean isExpression(String text) {
    return text.chars().anyMatch(c -> c == '#' || c == '@' || c == '(');
  }

  /** Names the annotation and its method, as the start of a sentence. */
  String subject() {
    String owner = ClassUtils.getQualifiedMethodName(method);
    return Stream.of(method.getParameterTypes())
        .map(Class::getSimpleName)
        .collect(joining(", ", "The @CacheTtl of " + owner + "(", ")"));
  }

  IllegalStateException invalid(String problem) {
    return new IllegalStateException(subject() + " cannot be used. " + problem);
  }
}

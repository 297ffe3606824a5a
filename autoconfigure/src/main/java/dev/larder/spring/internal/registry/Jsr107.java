package dev.larder.spring.internal.registry;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;

/** Reads JSR-107's caching annotations, by name, since few applications have that API. */
final class Jsr107 {
  private static final String PACKAGE = "javax.cache.annotation.";
  private static final List<String> OPERATIONS =
      List.of("CacheResult", "CachePut", "CacheRemove", "CacheRemoveAll");

  private Jsr107() {}

  static boolean isPresent(@Nullable ClassLoader loader) {
    return ClassUtils.isPresent(PACKAGE + "CacheResult", loader);
  }

  /** Returns the caches that the method's annotation uses, named as the specification says. */
  static List<String> cacheNames(Method method) {
    MergedAnnotations annotations = MergedAnnotations.from(method);
    List<String> names = new ArrayList<>();
    for (String operation : OPERATIONS) {
      MergedAnnotation<?> annotation = annotations.get(PACKAGE + operation);
      if (annotation.isPresent()) {
        names.add(
            text(annotation, "cacheName")
                .or(
                    () ->
                        text(
                            MergedAnnotations.from(method.getDeclaringClass())
                                .get(PACKAGE + "CacheDefaults"),
                            "cacheName"))
                .orElseGet(() -> signature(method)));
        text(annotation, "exceptionCacheName").ifPresent(names::add);
      }
    }
    return names;
  }

  private static Optional<String> text(MergedAnnotation<?> annotation, String attribute) {
    return annotation.getValue(attribute, String.class).filter(name -> !name.isEmpty());
  }

  private static String signature(Method method) {
    return Arrays.stream(method.getParameterTypes())
        .map(Class::getName)
        .collect(
            Collectors.joining(
                ",", method.getDeclaringClass().getName() + "." + method.getName() + "(", ")"));
  }
}

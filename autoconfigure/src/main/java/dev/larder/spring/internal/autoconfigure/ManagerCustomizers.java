package dev.larder.spring.internal.autoconfigure;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.BeanUtils;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Applies Boot's {@code CacheManagerCustomizer} beans. Boot 4 moved that interface, so it is
 * reached by name.
 */
final class ManagerCustomizers {
  private static final List<String> PACKAGES =
      List.of(
          "org.springframework.boot.cache.autoconfigure.",
          "org.springframework.boot.autoconfigure.cache.");
  private static final String CUSTOMIZER = "CacheManagerCustomizer";

  /** Boot's own invoker, which passes over the customizers of other kinds of manager. */
  private static final String INVOKER = "CacheManagerCustomizers";

  private ManagerCustomizers() {}

  static void apply(ApplicationContext context, CacheManager manager) {
    ClassLoader loader = context.getClassLoader();
    for (String prefix : PACKAGES) {
      if (ClassUtils.isPresent(prefix + CUSTOMIZER, loader)) {
        Class<?> customizer = ClassUtils.resolveClassName(prefix + CUSTOMIZER, loader);
        List<?> customizers = context.getBeanProvider(customizer).orderedStream().toList();
        invoke(ClassUtils.resolveClassName(prefix + INVOKER, loader), customizers, manager);
      }
    }
  }

  private static void invoke(Class<?> type, List<?> customizers, CacheManager manager) {
    Object invoker =
        BeanUtils.instantiateClass(BeanUtils.getResolvableConstructor(type), customizers);
    ReflectionUtils.invokeMethod(
        ClassUtils.getMethod(type, "customize", CacheManager.class), invoker, manager);
  }

  static final class Hints implements RuntimeHintsRegistrar {
    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
      for (String prefix : PACKAGES) {
        hints
            .reflection()
            .registerTypeIfPresent(loader, prefix + CUSTOMIZER)
            .registerTypeIfPresent(
                loader,
                prefix + INVOKER,
                MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS,
                MemberCategory.INVOKE_PUBLIC_METHODS);
      }
    }
  }
}

package dev.larder.spring.internal.autoconfigure;

import java.lang.reflect.Method;
import java.util.Map;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.util.LambdaSafe;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Applies Boot's {@code CacheManagerCustomizer} beans, and warns of those for other providers. */
final class ManagerCustomizers {

  private ManagerCustomizers() {}

  static void apply(ApplicationContext context, CacheManager manager) {
    BootType.MANAGER_CUSTOMIZER
        .find(context.getClassLoader())
        .ifPresent(type -> apply(context, type, manager));
  }

  private static <C> void apply(ListableBeanFactory beans, Class<C> type, CacheManager manager) {
    Method customize = ClassUtils.getMethod(type, "customize", CacheManager.class);
    Map<String, C> named = beans.getBeansOfType(type);
    for (C customizer : beans.getBeanProvider(type).orderedStream().toList()) {
      // A lambda does not show which manager it is for, except by failing to take ours.
      boolean applied =
          LambdaSafe.callback(type, customizer, manager)
              .invokeAnd(
                  accepted -> {
                    ReflectionUtils.invokeMethod(customize, accepted, manager);
                    return true;
                  })
              .hasResult();
      named.forEach(
          (name, bean) -> {
            if (!applied && bean.equals(customizer)) {
              IgnoredBeans.warnOfCustomizer(name);
            }
          });
    }
  }
}

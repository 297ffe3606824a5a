package dev.larder.spring.internal.registry;

import dev.larder.spring.LarderCacheManager;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.CacheManager;

/**
 * Tells which of a context's cache managers are Larder's.
 *
 * <p>Neither a bean's type nor its identity shows that: it may be declared as a {@link
 * CacheManager}, or be replaced by a wrapper. So each manager reports its bean name as it is
 * initialized. A lazy or scoped one has yet to do so, and counts by its declared type.
 */
public final class Managers {
  private final ConfigurableListableBeanFactory beans;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  Managers(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  /** Returns the beans that are only known to be some cache manager, and have not been made. */
  public static List<String> ofUnknownClass(ListableBeanFactory beans) {
    return Arrays.stream(beans.getBeanNamesForType(CacheManager.class, true, false))
        .filter(name -> beans.getType(name, false) == CacheManager.class)
        .toList();
  }

  void report(String beanName) {
    reported.add(beanName);
  }

  /** Returns the names by which the application knows Larder's managers. */
  Set<String> names() {
    String[] declared = beans.getBeanNamesForType(LarderCacheManager.class, true, false);
    return Stream.concat(reported.stream(), Arrays.stream(declared))
        .map(
            name ->
                ScopedProxyUtils.isScopedTarget(name)
                    ? ScopedProxyUtils.getOriginalBeanName(name)
                    : name)
        .collect(Collectors.toSet());
  }

  /** Returns the name of the manager that was defined first. */
  String firstName() {
    return Arrays.stream(beans.getBeanDefinitionNames())
        .filter(names()::contains)
        .findFirst()
        .orElse("cacheManager");
  }

  /** Returns the names, aliases included, by which an annotation can ask for one of them. */
  Set<String> namesAndAliases() {
    return names().stream()
        .flatMap(name -> Stream.concat(Stream.of(name), Arrays.stream(beans.getAliases(name))))
        .collect(Collectors.toSet());
  }

  /** Tells whether this is the bean of one of them, however that was wrapped. */
  @SuppressWarnings("ReferenceEquality")
  boolean includes(@Nullable CacheManager manager) {
    return names().stream()
        .anyMatch(name -> beans.containsSingleton(name) && beans.getBean(name) == manager);
  }

  /** Tells whether the bean may be destroyed and made again while the context lives on. */
  boolean isScoped(String beanName) {
    return beans.containsBeanDefinition(beanName)
        && !beans.getMergedBeanDefinition(beanName).isSingleton();
  }
}

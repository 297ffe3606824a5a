package dev.larder.spring.internal.registry;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;

/** The cache names in the beans' caching annotations. Finding them makes no lazy bean. */
final class AnnotatedCaches {
  private final Set<String> managerNames;
  private final boolean managerIsDefault;
  private final boolean jsr107;
  private final Set<String> certain = new TreeSet<>();
  private final Set<String> possible = new TreeSet<>();
  private final Set<String> users = new TreeSet<>();

  private AnnotatedCaches(ConfigurableListableBeanFactory beans, Managers managers) {
    this.managerNames = managers.namesAndAliases();
    this.jsr107 = Jsr107.isPresent(beans.getBeanClassLoader());
    this.managerIsDefault = isDefault(beans, managers);
  }

  static AnnotatedCaches find(ConfigurableListableBeanFactory beans, Managers managers) {
    AnnotatedCaches found = new AnnotatedCaches(beans, managers);
    for (CacheAspectSupport aspect : beans.getBeansOfType(CacheAspectSupport.class).values()) {
      CacheOperationSource springs = aspect.getCacheOperationSource();
      if (springs != null) {
        CacheOperationSource source = EachOperations.beside(springs);
        BeanMethods.forEach(
            beans, source, (bean, method, type) -> found.scan(source, bean, method, type));
      }
    }
    return found;
  }

  /** Returns the names that Larder will be asked for. */
  Set<String> certain() {
    return certain;
  }

  /** Returns those and the ones that a resolver or another manager may pass on to it. */
  Set<String> possible() {
    return possible;
  }

  /** Returns the names of the beans that have such annotations. */
  Set<String> users() {
    return users;
  }

  private static boolean isDefault(ConfigurableListableBeanFactory beans, Managers managers) {
    CachingConfigurer configurer = beans.getBeanProvider(CachingConfigurer.class).getIfUnique();
    if (configurer != null && configurer.cacheResolver() != null) {
      return false;
    }
    CacheManager configured = configurer == null ? null : configurer.cacheManager();
    return managers.includes(
        configured != null ? configured : beans.getBeanProvider(CacheManager.class).getIfUnique());
  }

  private void scan(CacheOperationSource source, String bean, Method method, Class<?> type) {
    Collection<CacheOperation> operations = source.getCacheOperations(method, type);
    if (operations != null) {
      users.add(bean);
      operations.forEach(this::add);
    }
    if (jsr107) {
      Jsr107.cacheNames(method).forEach(name -> addJsr107(bean, name));
    }
  }

  private void addJsr107(String bean, String name) {
    users.add(bean);
    possible.add(name);
  }

  private void add(CacheOperation operation) {
    String named = operation.getCacheManager();
    if (!named.isEmpty() && !managerNames.contains(named)) {
      return;
    }
    possible.addAll(operation.getCacheNames());
    if (!named.isEmpty() || (managerIsDefault && operation.getCacheResolver().isEmpty())) {
      certain.addAll(operation.getCacheNames());
    }
  }
}

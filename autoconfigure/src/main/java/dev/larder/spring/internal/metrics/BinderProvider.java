package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.autoconfigure.BootType;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.cache.Cache;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.type.AnnotationMetadata;

/**
 * Makes a {@code CacheMeterBinderProvider} for Larder's caches, on either version of Boot. Without
 * one, Boot's {@code CacheMetricsRegistrar} refuses them, or is no bean at all.
 */
final class BinderProvider implements FactoryBean<Object> {
  private final ConfigurableListableBeanFactory beans;
  private final Class<?> type;

  BinderProvider(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
    this.type = BootType.METER_BINDER_PROVIDER.find(beans.getBeanClassLoader()).orElseThrow();
  }

  @Override
  public Class<?> getObjectType() {
    return type;
  }

  @Override
  public Object getObject() {
    return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this::invoke);
  }

  @SuppressWarnings({"ReferenceEquality", "unchecked"})
  private @Nullable Object invoke(Object proxy, Method method, Object[] arguments) {
    return switch (method.getName()) {
      case "getMeterBinder" -> binder((Cache) arguments[0], (Iterable<Tag>) arguments[1]);
      case "equals" -> proxy == arguments[0];
      case "hashCode" -> System.identityHashCode(proxy);
      default -> "Larder's CacheMeterBinderProvider";
    };
  }

  /** Knows a cache by its native one, which wrappers pass on. Null leaves it to other providers. */
  private @Nullable MeterBinder binder(Cache cache, Iterable<Tag> tags) {
    ManagedCache managed = beans.getBean(CacheRegistry.class).find(cache.getName());
    return managed != null && managed.engine().equals(cache.getNativeCache())
        ? beans.getBean(CacheMeters.class).binder(managed, tags)
        : null;
  }

  /** Declares the bean with its type, which Boot's conditions must see before it is made. */
  static final class Registrar implements ImportBeanDefinitionRegistrar {
    private final ConfigurableListableBeanFactory beans;

    Registrar(BeanFactory beans) {
      this.beans = (ConfigurableListableBeanFactory) beans;
    }

    @Override
    public void registerBeanDefinitions(
        AnnotationMetadata importer, BeanDefinitionRegistry registry) {
      ClassLoader loader = beans.getBeanClassLoader();
      Class<?> provider = BootType.METER_BINDER_PROVIDER.find(loader).orElse(null);
      // A provider makes Boot declare its registrar, which would clash with the application's own.
      boolean ownRegistrar =
          BootType.METRICS_REGISTRAR
              .find(loader)
              .filter(type -> beans.getBeanNamesForType(type, true, false).length > 0)
              .isPresent();
      if (provider != null && !ownRegistrar) {
        RootBeanDefinition definition = new RootBeanDefinition(BinderProvider.class);
        definition.setAttribute(OBJECT_TYPE_ATTRIBUTE, provider);
        registry.registerBeanDefinition("larderCacheMeterBinderProvider", definition);
      }
    }
  }
}

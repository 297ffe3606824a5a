package dev.larder.spring.internal.autoconfigure;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.type.AnnotationMetadata;

/** Provides the {@code CacheProperties} bean, which Boot makes only with a provider of its own. */
final class CachePropertiesRegistrar implements ImportBeanDefinitionRegistrar {
  private final ConfigurableListableBeanFactory beans;

  CachePropertiesRegistrar(BeanFactory beans) {
    this.beans = (ConfigurableListableBeanFactory) beans;
  }

  @Override
  public void registerBeanDefinitions(
      AnnotationMetadata importer, BeanDefinitionRegistry registry) {
    Class<?> type = BootType.PROPERTIES.find(beans.getBeanClassLoader()).orElse(null);
    if (type != null && beans.getBeanNamesForType(type, true, false).length == 0) {
      RootBeanDefinition definition = new RootBeanDefinition(type);
      definition.setLazyInit(true);
      // Boot's own name, so that a later @EnableConfigurationProperties adds no second one.
      registry.registerBeanDefinition("spring.cache-" + type.getName(), definition);
    }
  }
}

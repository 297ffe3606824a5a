package dev.larder.spring.internal.call;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.ImportRuntimeHints;

/** The beans that bring Larder into annotated calls. */
@Configuration(proxyBeanMethods = false)
@ImportRuntimeHints(SpringHooks.class)
public final class CallConfiguration {

  @Bean
  static InterceptorInstaller larderInterceptorInstaller(ListableBeanFactory beans) {
    return new InterceptorInstaller(beans);
  }

  @Bean
  CachedMethods larderCachedMethods(ConfigurableListableBeanFactory beans) {
    return new CachedMethods(beans);
  }

  @Bean
  RefreshCheck larderRefreshCheck(ListableBeanFactory beans) {
    return new RefreshCheck(beans);
  }

  @Bean
  RulesCheck larderRulesCheck(ConfigurableListableBeanFactory beans) {
    return new RulesCheck(beans);
  }

  @Bean
  FillResolverInstaller larderFillResolverInstaller(ListableBeanFactory beans) {
    return new FillResolverInstaller(beans);
  }
}

package dev.larder.spring.internal.call;

import dev.larder.spring.internal.advisor.AdvisorPlacement;
import dev.larder.spring.internal.advisor.SideAdvisor;
import dev.larder.spring.internal.tags.MethodEviction;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Role;

/** The beans that bring Larder into annotated calls. */
@Configuration(proxyBeanMethods = false)
@Import(AdvisorPlacement.class)
@ImportRuntimeHints(SpringHooks.class)
public final class CallConfiguration {

  @Bean
  static InterceptorInstaller larderInterceptorInstaller(ListableBeanFactory beans) {
    return new InterceptorInstaller(beans);
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static SideAdvisor larderTagEvictAdvisor(ConfigurableListableBeanFactory beans) {
    return new SideAdvisor(beans, MethodEviction::isOn, new TagEvictAdvice(beans));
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

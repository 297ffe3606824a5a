package dev.larder.spring.internal.each;

import dev.larder.spring.internal.advisor.AdvisorPlacement;
import dev.larder.spring.internal.advisor.SideAdvisor;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;

/**
 * The beans behind the annotations for many ids. They are there under any provider: an evict that
 * did nothing beside a {@code @Cacheable} that works would leave outdated values.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnBean(value = CacheAspectSupport.class, search = SearchStrategy.CURRENT)
@Import(AdvisorPlacement.class)
public final class EachConfiguration {

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static EachAdvice larderEachAdvice(ConfigurableListableBeanFactory beans) {
    return new EachAdvice(beans);
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static SideAdvisor larderEachAdvisor(ConfigurableListableBeanFactory beans, EachAdvice advice) {
    return new SideAdvisor(beans, advice::appliesTo, advice);
  }
}

package dev.larder.spring.internal.advisor;

import java.util.List;
import org.springframework.aop.Advisor;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;

/**
 * Makes each {@link SideAdvisor} follow Spring's cache advisor among the bean definitions.
 *
 * <p>Advisors of equal order, as those of caching and transactions are by default, run in the order
 * in which they were defined. Larder's are defined last, so the ones between are moved behind them.
 */
public final class AdvisorPlacement implements BeanFactoryPostProcessor {
  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    String springs = SideAdvisor.nameOfSprings(beans);
    if (springs == null || !(beans instanceof BeanDefinitionRegistry registry)) {
      return;
    }
    List<String> all = List.of(beans.getBeanNamesForType(Advisor.class, true, false));
    List<String> ours = List.of(beans.getBeanNamesForType(SideAdvisor.class, true, false));
    for (String name : all.subList(all.indexOf(springs) + 1, all.size())) {
      // Removing the definition of a bean that has been made would destroy that.
      if (!ours.contains(name)
          && registry.containsBeanDefinition(name)
          && !beans.containsSingleton(name)) {
        BeanDefinition definition = registry.getBeanDefinition(name);
        registry.removeBeanDefinition(name);
        registry.registerBeanDefinition(name, definition);
      }
    }
  }
}

package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.settings.LarderSettings;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/**
 * Adds observations, and meters when micrometer-core is present. Boot binds them to its registries.
 */
@AutoConfiguration(
    after = LarderAutoConfiguration.class,
    beforeName = {
      "org.springframework.boot.cache.autoconfigure.metrics.CacheMetricsAutoConfiguration",
      "org.springframework.boot.actuate.autoconfigure.metrics.cache.CacheMetricsAutoConfiguration"
    })
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
@ConditionalOnBean(CacheRegistry.class)
public final class LarderMetricsAutoConfiguration {
  static final String METERS = "larderMeters";

  @Bean
  LoadsFeature larderLoads(ListableBeanFactory beans, LarderSettings settings) {
    return new LoadsFeature(beans, settings);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterBinder.class)
  @ConditionalOnBean(CacheRegistry.class)
  @Import(BinderProvider.Registrar.class)
  static final class WithMeters {

    @Bean(METERS)
    CacheMeters larderMeters(ListableBeanFactory beans, LoadsFeature loads) {
      return new CacheMeters(new MeterTags(beans), loads);
    }

    @Bean
    BudgetMeters larderBudgetMeters(ListableBeanFactory beans, CacheRegistry caches) {
      return new BudgetMeters(new MeterTags(beans), caches);
    }
  }
}

package dev.larder.spring.internal.metrics;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.registry.CacheRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

/** Adds meters when Micrometer is present. Boot binds them to its registries. */
@AutoConfiguration(
    after = LarderAutoConfiguration.class,
    beforeName = {
      "org.springframework.boot.cache.autoconfigure.metrics.CacheMetricsAutoConfiguration",
      "org.springframework.boot.actuate.autoconfigure.metrics.cache.CacheMetricsAutoConfiguration"
    })
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
@ConditionalOnClass(MeterBinder.class)
@ConditionalOnBean(CacheRegistry.class)
@Import(BinderProvider.Registrar.class)
public final class LarderMetricsAutoConfiguration {

  @Bean
  MetersFeature larderMeters(ListableBeanFactory beans) {
    return new MetersFeature(new MeterTags(beans));
  }
}

package dev.larder.spring.internal.actuator;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.registry.CacheRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Adds the {@code larder} health component on Boot 3.5, whose health types Boot 4 moved. */
@AutoConfiguration(after = LarderAutoConfiguration.class)
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
@ConditionalOnClass(name = Boot3HealthIndicator.INDICATOR)
@ConditionalOnBean(CacheRegistry.class)
@ImportRuntimeHints(Boot3HealthIndicator.Hints.class)
public final class Boot3HealthAutoConfiguration {

  @Bean
  @Conditional(Enabled.class)
  @ConditionalOnMissingBean(name = "larderHealthIndicator")
  static Boot3HealthIndicator larderHealthIndicator(ObjectProvider<CacheRegistry> registry) {
    // A factory bean may be made early, to learn its type. The registry must not come with it.
    return new Boot3HealthIndicator(() -> HealthDetails.of(registry.getObject()));
  }

  /** What {@code @ConditionalOnEnabledHealthIndicator} asks. */
  static final class Enabled implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      Environment environment = context.getEnvironment();
      boolean byDefault =
          environment.getProperty("management.health.defaults.enabled", Boolean.class, true);
      return environment.getProperty("management.health.larder.enabled", Boolean.class, byDefault);
    }
  }
}

package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.registry.Managers;
import dev.larder.spring.internal.settings.LarderSettings;
import java.util.Objects;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches if a bean of this context is a {@link LarderCacheManager}, or may prove to be one. */
final class OnPossibleManager extends SpringBootCondition implements ConfigurationCondition {

  @Override
  public ConfigurationPhase getConfigurationPhase() {
    return ConfigurationPhase.REGISTER_BEAN;
  }

  @Override
  public ConditionOutcome getMatchOutcome(
      ConditionContext context, AnnotatedTypeMetadata metadata) {
    ListableBeanFactory beans = Objects.requireNonNull(context.getBeanFactory());
    if (beans.getBeanNamesForType(LarderCacheManager.class, true, false).length > 0) {
      return ConditionOutcome.match("there is a LarderCacheManager bean");
    }
    return !Managers.ofUnknownClass(beans).isEmpty()
            && LarderSettings.isEnabled((ConfigurableEnvironment) context.getEnvironment())
        ? ConditionOutcome.match("a bean that is declared as a CacheManager may be Larder's")
        : ConditionOutcome.noMatch("no cache manager is Larder's");
  }
}

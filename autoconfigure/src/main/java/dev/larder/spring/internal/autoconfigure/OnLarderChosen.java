package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.internal.settings.OtherProviders;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches unless Larder is turned off or {@code spring.cache.type} names a provider. */
final class OnLarderChosen extends SpringBootCondition {

  @Override
  public ConditionOutcome getMatchOutcome(
      ConditionContext context, AnnotatedTypeMetadata metadata) {
    ConfigurableEnvironment environment = (ConfigurableEnvironment) context.getEnvironment();
    if (!LarderSettings.isEnabled(environment)) {
      return ConditionOutcome.noMatch("larder.enabled is false");
    }
    String type = OtherProviders.chosenType(environment);
    return type.isEmpty()
        ? ConditionOutcome.match("spring.cache.type is not set")
        : ConditionOutcome.noMatch("spring.cache.type is " + type);
  }
}

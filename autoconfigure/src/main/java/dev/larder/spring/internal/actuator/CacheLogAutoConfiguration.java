package dev.larder.spring.internal.actuator;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.settings.LarderSettings;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

/** Gives each cache a logger, with or without Actuator. */
@AutoConfiguration(after = LarderAutoConfiguration.class)
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
@ConditionalOnBean(CacheRegistry.class)
@Import(EntryText.class)
public final class CacheLogAutoConfiguration {

  /** Whoever reads a log has not signed in, so {@code when-authorized} hides keys there. */
  @Bean
  CacheLogs larderCacheLogs(LarderSettings settings, EntryText text, Environment environment) {
    String show =
        Binder.get(environment)
            .bind(LarderEndpointProperties.PREFIX + ".show-keys", String.class)
            .orElse("never");
    return new CacheLogs(settings, text, "always".equalsIgnoreCase(show));
  }
}

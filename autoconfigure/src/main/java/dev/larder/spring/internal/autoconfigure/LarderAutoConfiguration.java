package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.internal.settings.GlobalSettings;
import dev.larder.spring.internal.settings.LarderSettings;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.ConfigurableEnvironment;

/** Sets up Larder. The auto-configurations of its features come after this one. */
@AutoConfiguration
public final class LarderAutoConfiguration {

  @Bean
  LarderSettings larderSettings(ConfigurableEnvironment environment) {
    return LarderSettings.from(environment);
  }

  @Bean
  GlobalSettings larderGlobalSettings(LarderSettings settings) {
    return settings.global();
  }
}

package dev.larder.spring.internal.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.EnableCaching;

@ExtendWith(OutputCaptureExtension.class)
class MisplacedSettingsTest {
  @EnableCaching
  static class Caching {}

  @ParameterizedTest
  @CsvSource({"spring.larder, true", "spring.cache.larder, true", "larder, false"})
  void settingsUnderSpringGetAWarning(String prefix, boolean warned, CapturedOutput log) {
    new ApplicationContextRunner()
        .withUserConfiguration(Caching.class)
        .withConfiguration(AutoConfigurations.of(LarderAutoConfiguration.class))
        .withPropertyValues(prefix + ".defaults.ttl=10m")
        .run(context -> assertThat(context).hasNotFailed());

    assertThat(log.getAll().contains(prefix + ".* has no effect")).isEqualTo(warned);
  }
}

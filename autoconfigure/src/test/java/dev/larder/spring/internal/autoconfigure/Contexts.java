package dev.larder.spring.internal.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration;
import org.springframework.boot.cache.autoconfigure.metrics.CacheMetricsAutoConfiguration;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** Applications with Larder's and Boot's cache auto-configurations, and Caffeine within reach. */
final class Contexts {
  static final ApplicationContextRunner WITHOUT_CACHING =
      new ApplicationContextRunner()
          .withConfiguration(
              AutoConfigurations.of(CacheAutoConfiguration.class, LarderAutoConfiguration.class));

  static final ApplicationContextRunner CACHING =
      WITHOUT_CACHING.withUserConfiguration(Caching.class);

  /** With all of Larder's auto-configurations, and Boot's for cache metrics. */
  static final ApplicationContextRunner WHOLE =
      whole(
              MetricsAutoConfiguration.class,
              CacheMetricsAutoConfiguration.class,
              SimpleMetricsExportAutoConfiguration.class,
              CompositeMeterRegistryAutoConfiguration.class)
          .withUserConfiguration(Caching.class);

  private Contexts() {}

  static ApplicationContextRunner whole(Class<?>... others) {
    List<Class<?>> all = new ArrayList<>(List.of(others));
    all.add(CacheAutoConfiguration.class);
    for (String name : ImportCandidates.load(AutoConfiguration.class, null)) {
      if (name.startsWith("dev.larder.")) {
        all.add(ClassUtils.resolveClassName(name, null));
      }
    }
    return new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(all.toArray(Class<?>[]::new)));
  }

  /** Returns the details of the health component, which must be up. */
  static Map<String, Object> health(ApplicationContext context) {
    Health health = context.getBean("larderHealthIndicator", HealthIndicator.class).health();
    assertThat(health.getStatus()).isEqualTo(Status.UP);
    return health.getDetails();
  }

  /** Returns each problem in health as text. */
  static List<String> problems(ApplicationContext context) {
    return ((List<?>) health(context).getOrDefault("problems", List.of()))
        .stream().map(String::valueOf).toList();
  }

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}
}

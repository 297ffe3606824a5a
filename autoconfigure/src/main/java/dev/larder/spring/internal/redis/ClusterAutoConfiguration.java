package dev.larder.spring.internal.redis;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecProvider;
import dev.larder.spring.internal.metrics.MeterTags;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.settings.LarderSettings;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.ImportRuntimeHints;

/**
 * Offers {@code cluster} to every cache. No condition looks at the settings, since AOT processing
 * would fix its answer at build time.
 */
@AutoConfiguration(after = LarderAutoConfiguration.class)
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
@ConditionalOnBean(CacheRegistry.class)
@ImportRuntimeHints(ClusterAutoConfiguration.Hints.class)
public final class ClusterAutoConfiguration {

  @Bean
  ClusterFeature larderCluster(
      LarderSettings settings, CodecProvider codecs, ConfigurableListableBeanFactory beans) {
    return new ClusterFeature(settings, codecs, beans, beans.getBeanClassLoader());
  }

  @Bean
  ClusterInspection larderClusterInspection(ClusterFeature feature) {
    return new ClusterInspection(feature);
  }

  @Bean
  ClusterLifecycle larderClusterLifecycle(ClusterFeature feature) {
    return new ClusterLifecycle(feature);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
  @ConditionalOnBean(CacheRegistry.class)
  static final class Meters {

    @Bean
    ClusterMeters larderClusterMeters(ClusterFeature feature, ListableBeanFactory beans) {
      return new ClusterMeters(feature, new MeterTags(beans));
    }
  }

  static final class Hints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
      hints.resources().registerPattern("dev/larder/spring/internal/redis/*.lua");
      KeyText.reflectedFields().forEach(hints.reflection()::registerField);
      keepField(hints, classLoader, "io.lettuce.core.RedisClient", LettuceConnector.ADDRESS_FIELD);
      keepField(
          hints,
          classLoader,
          "io.lettuce.core.cluster.RedisClusterClient",
          LettuceConnector.SEEDS_FIELD);
    }

    private static void keepField(
        RuntimeHints hints, @Nullable ClassLoader classLoader, String type, String field) {
      hints.reflection().registerTypeIfPresent(classLoader, type, hint -> hint.withField(field));
    }
  }
}

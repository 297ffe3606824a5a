package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.actuator.LarderEndpointProperties;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecProvider;
import dev.larder.spring.internal.metrics.MeterTags;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.settings.LarderSettings;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Adds snapshots, with their meters and endpoint where Micrometer and Actuator are present. */
@AutoConfiguration(after = LarderAutoConfiguration.class)
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
@ConditionalOnBean(CacheRegistry.class)
public final class SnapshotAutoConfiguration {

  @Bean
  SnapshotFeature larderSnapshots(
      LarderSettings settings,
      CodecProvider codecs,
      ObjectProvider<RemoteChanges> remoteChanges,
      CacheRegistry registry) {
    return new SnapshotFeature(
        settings,
        codecs,
        remoteChanges::getIfAvailable,
        cache -> cache.equals(registry.find(cache.name())),
        name -> registry.tags().schemeOf(name),
        Host.system());
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterBinder.class)
  static class SnapshotMetersConfiguration {

    @Bean
    SnapshotMeters larderSnapshotMeters(SnapshotFeature snapshots, ListableBeanFactory beans) {
      return new SnapshotMeters(snapshots, new MeterTags(beans));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
  @EnableConfigurationProperties(LarderEndpointProperties.class)
  static class SnapshotEndpointConfiguration {

    @Bean
    @ConditionalOnAvailableEndpoint
    SnapshotEndpoint larderSnapshotEndpoint(
        SnapshotFeature snapshots, CacheRegistry registry, LarderEndpointProperties properties) {
      return new SnapshotEndpoint(snapshots, registry, properties);
    }
  }
}

package dev.larder.spring.internal.actuator;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.call.CachedMethods;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.OtherInstances;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.expose.EndpointExposure;
import org.springframework.boot.actuate.endpoint.web.WebEndpointsSupplier;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.core.env.Environment;

/** Adds the {@code larder} and {@code larderui} endpoints where they are exposed. */
@AutoConfiguration(after = LarderAutoConfiguration.class)
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
@ConditionalOnBean(CacheRegistry.class)
@EnableConfigurationProperties(LarderEndpointProperties.class)
@Import(EntryText.class)
public final class LarderEndpointAutoConfiguration {

  @Bean
  SmartInitializingSingleton larderEndpointSettingsCheck(
      Environment environment, CacheRegistry registry) {
    return () -> {
      if (registry.isInUse()) {
        EndpointSettingsCheck.check(environment);
      }
    };
  }

  @Bean
  @ConditionalOnAvailableEndpoint
  LarderEndpoint larderEndpoint(
      CacheRegistry registry,
      CachedMethods methods,
      ObjectProvider<OtherInstances> others,
      EntryText text) {
    return new LarderEndpoint(
        registry, methods, others.getIfUnique(() -> OtherInstances.NONE), text);
  }

  @Bean
  @ConditionalOnAvailableEndpoint(endpoint = LarderEndpoint.class)
  JournalFeature larderJournal() {
    return new JournalFeature();
  }

  @Bean
  UnknownParameters larderUnknownParameters() {
    return new UnknownParameters();
  }

  @Bean
  @ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
  LarderWebExtension larderWebExtension(
      LarderEndpoint endpoint, LarderEndpointProperties properties) {
    return new LarderWebExtension(endpoint, properties);
  }

  @Bean
  @ConditionalOnAvailableEndpoint(exposure = EndpointExposure.JMX)
  LarderJmxExtension larderJmxExtension(
      LarderEndpoint endpoint, LarderEndpointProperties properties) {
    return new LarderJmxExtension(endpoint, properties);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication
  @ImportRuntimeHints(DashboardPage.Hints.class)
  static class Dashboard {

    @Bean
    @ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
    DashboardEndpoint larderDashboardEndpoint(
        ObjectProvider<WebEndpointsSupplier> endpoints, LarderEndpointProperties properties) {
      return new DashboardEndpoint(endpoints::getObject, properties);
    }
  }
}

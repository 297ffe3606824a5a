package dev.larder.spring.internal.actuator;

import java.time.Duration;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.client.ReactorResourceFactory;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.userdetails.ReactiveUserDetailsService;
import org.springframework.security.web.server.SecurityWebFilterChain;
import reactor.core.publisher.Mono;

class WebFluxRoutesTest extends KeyRoutesContract {

  @Override
  WebApplicationType type() {
    return WebApplicationType.REACTIVE;
  }

  @Override
  Class<?> configuration() {
    return OnNetty.class;
  }

  @Configuration(proxyBeanMethods = false)
  @EnableWebFluxSecurity
  static class OnNetty {

    /** Netty's global threads would end with the first of two applications to close. */
    @Bean
    ReactorResourceFactory threads() {
      ReactorResourceFactory threads = new ReactorResourceFactory();
      threads.setUseGlobalResources(false);
      threads.setShutdownQuietPeriod(Duration.ZERO);
      return threads;
    }

    @Bean
    NettyReactiveWebServerFactory server(ReactorResourceFactory threads) {
      NettyReactiveWebServerFactory server = new NettyReactiveWebServerFactory();
      server.setResourceFactory(threads);
      return server;
    }

    @Bean
    SecurityWebFilterChain security(ServerHttpSecurity http) {
      return http.httpBasic(Customizer.withDefaults()).csrf(csrf -> csrf.disable()).build();
    }

    @Bean
    ReactiveUserDetailsService users() {
      return name -> Mono.just(user(name));
    }
  }
}

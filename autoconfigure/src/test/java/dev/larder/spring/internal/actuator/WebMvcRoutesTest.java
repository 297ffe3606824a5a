package dev.larder.spring.internal.actuator;

import org.springframework.boot.WebApplicationType;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;

class WebMvcRoutesTest extends KeyRoutesContract {

  @Override
  WebApplicationType type() {
    return WebApplicationType.SERVLET;
  }

  @Override
  Class<?> configuration() {
    return OnTomcat.class;
  }

  @Configuration(proxyBeanMethods = false)
  @EnableWebSecurity
  static class OnTomcat {

    @Bean
    SecurityFilterChain security(HttpSecurity http) {
      return http.httpBasic(Customizer.withDefaults()).csrf(csrf -> csrf.disable()).build();
    }

    @Bean
    UserDetailsService users() {
      return KeyRoutesContract::user;
    }
  }
}

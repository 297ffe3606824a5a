package dev.larder.spring.internal.actuator;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.jayway.jsonpath.JsonPath;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.internal.registry.CacheRegistry;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.HttpHeaders;

/** An application on a real server on loopback, whose caches' clock moves only when told to. */
final class WebApp implements AutoCloseable {
  static final String PASSWORD = "secret";

  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final ConfigurableApplicationContext context;

  WebApp(WebApplicationType type, Class<?> configuration, String... properties) {
    context =
        new SpringApplicationBuilder(Caching.class)
            .sources(configuration)
            .web(type)
            .bannerMode(Banner.Mode.OFF)
            .registerShutdownHook(false)
            .properties(
                "server.address=127.0.0.1",
                "server.port=0",
                "server.shutdown=immediate",
                "spring.main.log-startup-info=false",
                "management.health.defaults.enabled=false",
                "management.health.larder.enabled=true",
                "management.endpoints.web.exposure.include=larder,larderui,health,metrics,caches,loggers")
            .properties(properties)
            .run();
  }

  Cache cache(String name) {
    return context.getBean(CacheManager.class).getCache(name);
  }

  CacheRegistry registry() {
    return context.getBean(CacheRegistry.class);
  }

  AtomicLong nanoTime() {
    return context.getBean("nanoTime", AtomicLong.class);
  }

  /** Returns a client that signs in as this user, or not at all for null. */
  Client as(String user) {
    String port = context.getEnvironment().getProperty("local.server.port");
    return new Client("http://127.0.0.1:" + port + "/actuator/", user);
  }

  @Override
  public void close() {
    context.close();
  }

  record Client(String base, String user) {

    Answer get(String path) {
      return send("GET", path, "");
    }

    Answer delete(String path) {
      return send("DELETE", path, "");
    }

    Answer post(String path, String json) {
      return send("POST", path, json);
    }

    private Answer send(String method, String path, String json) {
      HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + path));
      request.method(method, BodyPublishers.ofString(json));
      if (!json.isEmpty()) {
        request.header("Content-Type", "application/json");
      }
      if (user != null) {
        request.header(
            "Authorization", "Basic " + HttpHeaders.encodeBasicAuth(user, PASSWORD, UTF_8));
      }
      try {
        HttpResponse<String> response = CLIENT.send(request.build(), BodyHandlers.ofString());
        String type = response.headers().firstValue("Content-Type").orElse("");
        return new Answer(response.statusCode(), type, response.body());
      } catch (IOException | InterruptedException e) {
        throw new AssertionError(e);
      }
    }
  }

  record Answer(int status, String contentType, String body) {

    Object at(String path) {
      return JsonPath.read(body, path);
    }

    List<Object> all(String path) {
      return JsonPath.read(body, path);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @EnableCaching
  static class Caching {

    @Bean
    AtomicLong nanoTime() {
      return new AtomicLong();
    }

    @Bean
    LarderCustomizer fakeClock(AtomicLong nanoTime) {
      return (name, builder) -> builder.timeSource(nanoTime::get);
    }
  }
}

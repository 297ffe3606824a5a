package dev.larder.spring.internal.snapshot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.internal.registry.CacheRegistry;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class SnapshotEndpointTest {
  private static final String OPEN = "management.endpoint.lardersnapshot.access=unrestricted";
  private static final String KEYS = "management.endpoint.larder.show-keys=always";
  private static final String VALUES = "management.endpoint.larder.show-values=always";

  private final HttpClient client = HttpClient.newHttpClient();
  @TempDir Path directory;
  @TempDir Path otherDirectory;

  @ParameterizedTest
  @EnumSource(names = {"SERVLET", "REACTIVE"})
  void aDownloadWarmsAnotherInstanceAndAPostSaves(WebApplicationType type) throws Exception {
    try (var app = start(type, OPEN, KEYS, VALUES)) {
      CacheManager caches = app.getBean(CacheManager.class);
      for (int i = 0; i < 5000; i++) {
        caches.getCache("notPersistent").put("key " + i, "value ".repeat(10));
      }
      caches.getCache("a/b 书");

      HttpResponse<byte[]> download = send(app, "GET", "/notPersistent");

      assertThat(download.headers().firstValue("Content-Type"))
          .hasValue("application/octet-stream");
      Files.write(otherDirectory.resolve("notPersistent.snapshot"), download.body());
      try (var other = new AppRun(otherDirectory, Host.system(), new HookedCodec(), null)) {
        assertThat(other.cache("notPersistent").keys()).hasSize(5000).startsWith("key 4999");
      }
      assertThat(send(app, "GET", "/a/b%20%E4%B9%A6").statusCode()).isEqualTo(200);
      assertThat(send(app, "GET", "/-?name=books").statusCode()).isEqualTo(200);
      assertThat(send(app, "GET", "/unknown").statusCode()).isEqualTo(404);
      assertThat(app.getBean(CacheRegistry.class).find("unknown")).isNull();

      HttpResponse<byte[]> saved = send(app, "POST", "");

      assertThat(saved.statusCode()).isEqualTo(200);
      assertThat(text(saved)).startsWith("{\"caches\":{\"books\":{\"saved\":true,");
      assertThat(directory.resolve("books.snapshot")).exists();
    }
  }

  @Test
  void beingExposedIsNotEnough() throws Exception {
    try (var app = start(WebApplicationType.SERVLET, KEYS, VALUES)) {
      assertThat(send(app, "GET", "/books").statusCode()).isEqualTo(404);
      assertThat(send(app, "POST", "").statusCode()).isEqualTo(404);
    }
  }

  @Test
  void aRefusedDownloadAndAFailedSaveSayWhy() throws Exception {
    try (var holder = new AppRun(directory, Host.system(), new HookedCodec(), null).put("a");
        var app = start(WebApplicationType.SERVLET, OPEN, KEYS)) {
      HttpResponse<byte[]> download = send(app, "GET", "/books");
      HttpResponse<byte[]> save = send(app, "POST", "");

      assertThat(download.statusCode()).isEqualTo(403);
      assertThat(text(download)).contains("show-values");
      assertThat(save.statusCode()).isEqualTo(503);
      assertThat(text(save)).contains("\"saved\":false", "in this JVM");
      assertThat(holder.save()).isTrue();
    }
  }

  private ConfigurableApplicationContext start(WebApplicationType type, String... properties) {
    return new SpringApplicationBuilder(EndpointApplication.class)
        .web(type)
        .properties(
            "server.address=127.0.0.1",
            "server.port=0",
            "server.shutdown=immediate",
            "spring.main.banner-mode=off",
            "management.endpoints.web.exposure.include=lardersnapshot",
            "larder.snapshot.directory=" + directory,
            "larder.caches.books.persistent=true")
        .properties(properties)
        .run();
  }

  private HttpResponse<byte[]> send(ConfigurableApplicationContext app, String method, String path)
      throws Exception {
    String port = app.getEnvironment().getProperty("local.server.port");
    URI uri = URI.create("http://127.0.0.1:" + port + "/actuator/lardersnapshot" + path);
    return client.send(
        HttpRequest.newBuilder(uri).method(method, HttpRequest.BodyPublishers.noBody()).build(),
        HttpResponse.BodyHandlers.ofByteArray());
  }

  private static String text(HttpResponse<byte[]> response) {
    return new String(response.body(), UTF_8);
  }

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @EnableCaching
  static class EndpointApplication {
    @Bean
    HookedCodec codec() {
      return new HookedCodec();
    }
  }
}

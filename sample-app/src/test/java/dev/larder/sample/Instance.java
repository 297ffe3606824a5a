package dev.larder.sample;

import com.jayway.jsonpath.JsonPath;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** A running application on a free port, and a client of it. */
final class Instance implements AutoCloseable {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private static final List<String> DEFAULTS =
      List.of(
          "server.port=0",
          "server.shutdown=immediate",
          "sample.query-delay=0ms",
          "spring.main.banner-mode=off",
          "logging.level.root=warn");

  final ConfigurableApplicationContext context;

  /** Starts the catalogue with its own application.yml, and these settings on top. */
  Instance(Path directory, String... settings) {
    this(List.of(CatalogueApplication.class), directory, settings);
  }

  Instance(List<Class<?>> sources, Path directory, String... settings) {
    Map<String, String> arguments = new HashMap<>();
    Stream.of(DEFAULTS, List.of("sample.directory=" + directory), List.of(settings))
        .flatMap(List::stream)
        .forEach(setting -> arguments.put(setting.split("=")[0], "--" + setting));
    context =
        SpringApplication.run(
            sources.toArray(Class<?>[]::new), arguments.values().toArray(String[]::new));
  }

  String url(String path) {
    return "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + path;
  }

  HttpResponse<String> get(String path) {
    return send("GET", path, "");
  }

  CompletableFuture<HttpResponse<String>> getAsync(String path) {
    return CLIENT.sendAsync(request("GET", path, ""), BodyHandlers.ofString());
  }

  HttpResponse<String> send(String method, String path, String json) {
    try {
      return CLIENT.send(request(method, path, json), BodyHandlers.ofString());
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  private HttpRequest request(String method, String path, String json) {
    return HttpRequest.newBuilder(URI.create(url(path)))
        .header("Content-Type", "application/json")
        .method(method, BodyPublishers.ofString(json))
        .build();
  }

  /** Returns a part of the JSON at a path. */
  Object json(String path, String part) {
    return JsonPath.read(get(path).body(), part);
  }

  int stat(String cache, String name) {
    return (int) json("/actuator/larder/" + cache, "$.stats." + name);
  }

  List<String> keys(String cache) {
    return JsonPath.read(get("/actuator/larder/" + cache).body(), "$.entries[*].key");
  }

  HttpResponse<String> retitle(long id, String title) {
    String book = "{\"title\": \"" + title + "\", \"author\": \"Anonymous\", \"year\": 1900}";
    return send("PUT", "/books/" + id, book);
  }

  @Override
  public void close() {
    context.close();
  }
}

package dev.larder.spring.released;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.spring.internal.redis.RedisServer;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.cache.Cache;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Pins a release's meters, with their types, units and tags, and its routes, with the status, media
 * type and JSON fields of each answer. More may be added, and none may go or change.
 */
class ReleasedActuatorTest {
  private static final String FIXTURE = "actuator.txt";
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** Method, path and body. The save is first, so that the others have one to report. */
  private static final List<String> REQUESTS =
      List.of(
          "POST lardersnapshot",
          "GET lardersnapshot/books",
          "GET lardersnapshot/unknown",
          "GET health/larder",
          "GET larderui",
          "GET larder",
          "GET larder/books?order=coldest&offset=0&limit=1",
          "GET larder/-?name=books&limit=0",
          "GET larder/books?limit=many",
          "GET larder/unknown",
          "POST larder/books {\"maxWeight\":5}",
          "DELETE larder/books?key=1",
          "DELETE larder/books");

  @ParameterizedTest
  @MethodSource(Fixtures.RELEASES)
  void itsMetersAndRoutesAreStillThere(Path release, @TempDir Path work) throws Exception {
    assertThat(Files.readAllLines(release.resolve(FIXTURE))).isNotEmpty().isSubsetOf(observe(work));
  }

  static void record(Path release, Path work) throws Exception {
    Files.write(release.resolve(FIXTURE), observe(work));
  }

  private static Set<String> observe(Path work) throws Exception {
    try (RedisServer redis = new RedisServer();
        ConfigurableApplicationContext context = start(redis, work)) {
      MeterRegistry meters = context.getBean(MeterRegistry.class);
      await()
          .atMost(Duration.ofSeconds(60))
          .until(() -> meters.get("larder.cluster.serving").gauge().value() == 1);
      Cache books = Library.cache(context, "books");
      // Enough reads for a size curve.
      for (int i = 0; i < 300; i++) {
        books.get(i % 3, () -> Library.book("Emma"));
      }

      Set<String> facts = new TreeSet<>();
      String port = context.getEnvironment().getProperty("local.server.port");
      for (String request : REQUESTS) {
        describeAnswer("http://127.0.0.1:" + port + "/actuator/", request, facts);
      }
      meters.getMeters().stream()
          .map(Meter::getId)
          .filter(id -> id.getName().matches("(cache|larder)\\..*"))
          .forEach(id -> facts.add(describeMeter(id)));
      return facts;
    }
  }

  private static String describeMeter(Meter.Id id) {
    String tags =
        id.getTags().stream().map(tag -> tag.getKey() + "=" + tag.getValue()).collect(joining(","));
    return "meter %s %s %s %s".formatted(id.getName(), id.getType(), id.getBaseUnit(), tags);
  }

  private static void describeAnswer(String base, String request, Set<String> facts)
      throws Exception {
    String[] words = request.split(" ");
    HttpRequest.Builder builder = HttpRequest.newBuilder(URI.create(base + words[1]));
    if (words.length > 2) {
      builder.header("Content-Type", "application/json");
    }
    builder.method(words[0], BodyPublishers.ofString(words.length > 2 ? words[2] : ""));
    HttpResponse<String> answer = CLIENT.send(builder.build(), BodyHandlers.ofString());
    String mediaType = answer.headers().firstValue("Content-Type").orElse("");
    facts.add(request + " -> " + answer.statusCode() + " " + mediaType);
    if (mediaType.contains("json")) {
      describeFields(request + " -> ", JsonMapper.shared().readTree(answer.body()), facts);
    }
  }

  private static void describeFields(String path, JsonNode node, Set<String> facts) {
    if (node.isObject()) {
      node.forEachEntry((name, field) -> describeFields(path + "." + name, field, facts));
    } else if (node.isArray()) {
      node.forEach(element -> describeFields(path + "[]", element, facts));
    } else {
      facts.add(path + " " + node.getNodeType());
    }
  }

  private static ConfigurableApplicationContext start(RedisServer redis, Path work) {
    return Library.application(
            "server.address=127.0.0.1",
            "server.port=0",
            "server.shutdown=immediate",
            "redis.port=" + redis.port,
            "larder.cluster.timeout=20s",
            "larder.snapshot.directory=" + work,
            "larder.caches.books.cluster=shared",
            "larder.caches.books.persistent=true",
            "larder.caches.books.ttl=1h",
            "management.endpoints.web.exposure.include=health,larder,larderui,lardersnapshot",
            "management.endpoint.health.show-details=always",
            "management.endpoint.larder.access=unrestricted",
            "management.endpoint.lardersnapshot.access=unrestricted",
            "management.endpoint.larder.show-keys=always",
            "management.endpoint.larder.show-values=always")
        .web(WebApplicationType.SERVLET)
        .run();
  }
}

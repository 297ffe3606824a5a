package dev.larder.compatibility;

import static dev.larder.compatibility.Checks.check;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import org.springframework.context.ApplicationContext;

/** Visits each route of an application that has passed {@link Checks#cachesWithLarder}. */
final class ActuatorChecks {
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final ApplicationContext context;

  ActuatorChecks(ApplicationContext context) {
    this.context = context;
  }

  void run() throws IOException, InterruptedException {
    expect("GET", "larder", "", 200, "\"weightUnit\"");
    expect("GET", "larder/books", "", 200, "Anonymous");
    expect("GET", "larder/books", "", 200, "Books.find(long, Format)\",\"directHits\":true");
    expect("GET", "larder/books?order=coldest&limit=1", "", 200, "PAPER");
    expect("GET", "larder/books?limit=-1", "", 400, "");
    expect("GET", "larder/unknown", "", 404, "");
    expect("GET", "larderui", "", 200, "<html");
    expect("GET", "caches/books", "", 200, "dev.larder");
    expect("GET", "health/larder", "", 200, "\"hitRatio\":0.5");
    expect("GET", "metrics/cache.gets?tag=cache:books&tag=result:hit", "", 200, "\"value\":1.0");
    expect("GET", "lardersnapshot/books", "", 200, "books");
    expect("POST", "lardersnapshot", "", 200, "books");
    expect("POST", "larder/books", "{\"maxWeight\":123456}", 200, "123456");
    expect("DELETE", "larder/books", "", 200, "");
    check(!Checks.isHit(context, 1), "DELETE clears the cache");
  }

  void expect(String method, String route, String body, int status, String text)
      throws IOException, InterruptedException {
    String port = context.getEnvironment().getRequiredProperty("local.server.port");
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/actuator/" + route))
            .header("Content-Type", "application/json")
            .method(method, BodyPublishers.ofString(body))
            .build();
    HttpResponse<String> response = client.send(request, BodyHandlers.ofString());
    check(
        response.statusCode() == status && response.body().contains(text),
        "%s %s gives %d with '%s'. It gave %d: %s"
            .formatted(method, route, status, text, response.statusCode(), response.body()));
  }
}

package dev.larder.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Lease;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.data.redis.connection.RedisConnectionFactory;

class CatalogueTest {
  private static final Duration DELAY = Duration.ofMillis(20);

  private static Instance app;

  @BeforeAll
  static void start(@TempDir Path directory) {
    app = new Instance(directory, "sample.query-delay=" + DELAY);
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void clearCaches() {
    app.send("DELETE", "/actuator/caches", "");
  }

  @Test
  void aSlowMissIsFollowedByHits() {
    int loads = app.stat("books", "loads");
    int hits = app.stat("books", "hits");
    long start = System.nanoTime();

    assertThat(app.json("/books/2", "$.title")).isEqualTo("Frankenstein");
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(DELAY);
    assertThat(app.json("/books/2", "$.title")).isEqualTo("Frankenstein");

    assertThat(app.stat("books", "loads")).isEqualTo(loads + 1);
    assertThat(app.stat("books", "hits")).isEqualTo(hits + 1);
  }

  @Test
  void severalBooksTakeOneQueryAndShareTheirEntries() {
    app.get("/books/2");
    int loads = app.stat("books", "loads");

    assertThat(app.json("/books?ids=3,2,9999,1", "$[*].id")).isEqualTo(List.of(3, 2, 1));
    assertThat(app.json("/books/3", "$.title")).isEqualTo("Moby-Dick");

    assertThat(app.stat("books", "loads")).isEqualTo(loads + 1);
    assertThat(app.json("/actuator/larder/books", "$.entries[0].tags[0]"))
        .isEqualTo("author:Herman Melville");
    assertThat(List.of("", "1,,2", "x", "1,".repeat(100) + "1"))
        .allMatch(ids -> app.get("/books?ids=" + ids).statusCode() == 400);
  }

  @Test
  void deletingSeveralBooksEvictsThemAndNoOthers() {
    List.of("/books?ids=910,911,912", "/books/910/citation").forEach(app::get);

    assertThat(app.send("DELETE", "/books?ids=910,912", "").body()).isEqualTo("2");

    assertThat(app.keys("books")).containsExactly("911");
    assertThat(app.json("/books?ids=910,911,912", "$[*].id")).isEqualTo(List.of(911));
    assertThat(app.get("/books/910/citation").statusCode()).isEqualTo(404);
  }

  @Test
  void requestsOnDifferentThreadsLeaveTheTrueRecencyOrder() {
    int evicted = app.stat("citations", "removals.size");

    List.of(1, 2, 3, 1, 4).forEach(id -> app.get("/books/" + id + "/citation"));

    assertThat(app.keys("citations")).containsExactly("4", "1", "3");
    assertThat(app.stat("citations", "removals.size")).isEqualTo(evicted + 1);
  }

  @Test
  void anUpdateShowsInEveryCacheAtOnce() {
    List<String> views =
        List.of("/books/900", "/books/900/citation", "/books/900/cover", "/books?q=quince");
    views.forEach(app::get);
    int loads = app.stat("books", "loads");

    app.retitle(900, "On Quinces");

    assertThat(views).allSatisfy(view -> assertThat(app.get(view).body()).contains("On Quinces"));
    assertThat(app.stat("books", "loads")).isEqualTo(loads);
  }

  @Test
  void renamingAnAuthorEvictsTheirBooksAndNoOthers() {
    app.send(
        "PUT",
        "/books/904",
        "{\"title\": \"Romola\", \"author\": \"George Eliot\", \"year\": 1863}");
    List<String> views = List.of("/books/4", "/books/904", "/books/4/citation", "/books/4/cover");
    views.forEach(app::get);
    List.of("/books/5", "/books/5/citation").forEach(app::get);
    assertThat(app.json("/actuator/larder/books", "$.entries[1].tags[0]"))
        .isEqualTo("author:George Eliot");

    String rename = "/books/rename-author?from=George+Eliot&to=Mary+Ann+Evans";
    assertThat(app.send("POST", rename, "").body()).isEqualTo("[4,904]");

    assertThat(app.keys("books")).containsExactly("5");
    assertThat(app.keys("citations")).containsExactly("5");
    assertThat(views).allSatisfy(view -> assertThat(app.get(view).body()).contains("Evans"));
  }

  @Test
  void aDeletedBookLeavesEveryCache() {
    List<String> views = List.of("/books/901", "/books/901/citation", "/books/901/cover");
    assertThat(views).allMatch(view -> app.get(view).statusCode() == 200);

    assertThat(app.send("DELETE", "/books/901", "").statusCode()).isEqualTo(204);

    assertThat(views).allMatch(view -> app.get(view).statusCode() == 404);
  }

  @Test
  void aCoverIsWeighedByItsSizeAndItsTitleStaysText() {
    app.retitle(902, "<script>");

    String cover = app.get("/books/902/cover").body();

    assertThat(cover).contains("&lt;script&gt;");
    assertThat(app.json("/actuator/larder/covers", "$.entries[0].weight"))
        .isEqualTo(cover.length());
  }

  @Test
  void aLeasedCoverOutlivesItsEvictionAndTakesNoNewerFileWithIt() throws Exception {
    Covers covers = app.context.getBean(Covers.class);
    Path older;
    Path newer;
    try (Lease<Path> streaming = covers.lease(903)) {
      older = streaming.get();
      app.retitle(903, "Second Edition");
      try (Lease<Path> next = covers.lease(903)) {
        newer = next.get();
      }
      assertThat(Files.readString(older)).contains("volume 903");
    }
    assertThat(older).doesNotExist();
    assertThat(Files.readString(newer)).contains("Second Edition");

    app.send("DELETE", "/actuator/larder/covers", "");
    assertThat(newer).doesNotExist();
  }

  @Test
  void aPrefetchedCoverIsDrawnOnce() {
    Covers covers = app.context.getBean(Covers.class);
    int loads = app.stat("covers", "loads");

    try (Lease<Path> early = covers.prefetch(904)) {
      String served = app.get("/books/904/cover").body();
      assertThat(early.get()).hasContent(served);
    }
    assertThat(app.stat("covers", "loads")).isEqualTo(loads + 1);
  }

  @Test
  void badRequestsNameTheirCause() {
    assertThat(app.retitle(1, " ").body()).contains("400", "title must have 1 to 200 characters");
    assertThat(app.send("POST", "/traffic?seconds=0", "").body()).contains("from 1 to 3600");
  }

  @Test
  void listensOnLoopbackAndHasNothingThatCouldReachRedis() {
    InetAddress address = app.context.getBean(ServerProperties.class).getAddress();

    assertThat(address.isLoopbackAddress()).isTrue();
    assertThat(app.context.getBeanNamesForType(RedisConnectionFactory.class)).isEmpty();
    assertThat(app.json("/actuator/health", "$.components.larder.status")).isEqualTo("UP");
  }

  @Test
  void comesBackWarmAfterARestartAndLeavesNoCoverBehind(@TempDir Path directory) {
    List<String> books;
    try (Instance first = new Instance(directory)) {
      List.of("/1", "/2", "/3", "/1", "?q=austen", "/1/cover")
          .forEach(path -> first.get("/books" + path));
      books = first.keys("books");
    }
    assertThat(directory).isDirectoryNotContaining("glob:**/covers-*");

    try (Instance second = new Instance(directory)) {
      assertThat(second.keys("books")).isEqualTo(books).containsExactly("1", "3", "2");
      assertThat(second.json("/books/3", "$.title")).isEqualTo("Moby-Dick");
      assertThat(second.json("/books?q=austen", "$[0].year")).isEqualTo(1813);
      assertThat(second.stat("books", "misses") + second.stat("searches", "misses")).isZero();
    }
  }
}

package dev.larder.spring.internal.actuator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Lease;
import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.actuator.WebApp.Answer;
import dev.larder.spring.internal.actuator.WebApp.Client;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.cache.Cache;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.web.util.UriUtils;

/** What the routes do on any web stack, behind Spring Security. Each test has its own cache. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WebRoutesContract {
  static final String FINGERPRINT = "#[0-9a-f]{16}";

  WebApp app;
  Client admin;

  abstract WebApplicationType type();

  /** Returns the server, and security that signs {@link #user}s in but also admits strangers. */
  abstract Class<?> configuration();

  @BeforeAll
  void start() {
    app =
        new WebApp(
            type(),
            configuration(),
            "management.endpoint.larder.access=unrestricted",
            "management.endpoint.larder.show-keys=when-authorized",
            "management.endpoint.larder.show-values=when-authorized",
            "management.endpoint.larder.roles=ADMIN",
            "management.endpoint.health.show-details=always",
            "spring.jackson.property-naming-strategy=SNAKE_CASE",
            "spring.jackson.serialization.order-map-entries-by-keys=true",
            "larder.caches.summary.max-entries=2",
            "larder.caches.summary.policy=s3-fifo",
            "larder.caches.timed.ttl=10m",
            "larder.caches[tenant-*].ttl=10m",
            "larder.caches.explained.ttl=1m",
            "larder.caches.explained.stale-if-error=1h",
            "larder.caches.idling.ttl=10m",
            "larder.caches.idling.time-to-idle=1m",
            "larder.caches.advised.max-entries=8",
            "larder.caches.advised.policy=fifo");
    admin = app.as("admin");
  }

  @AfterAll
  void stop() {
    app.close();
  }

  @Test
  void namesAFewOfAPatternsCachesAndFindsTheRest() {
    for (int tenant = 100; tenant < 150; tenant++) {
      fill("tenant-" + tenant, "a");
    }

    for (String route : List.of("larder", "health/larder")) {
      String root = route.equals("larder") ? "$" : "$.details";
      Answer answer = admin.get(route);
      assertThat(answer.all(root + ".patterns['tenant-*'].[*]")).containsExactly(50, 50, 0, 0);
      assertThat(answer.body()).contains("tenant-119").doesNotContain("tenant-120");
    }
    assertThat(admin.get("larder?match=ANT-14&offset=8&limit=1").body())
        .contains("tenant-148", "\"total\":10")
        .doesNotContain("tenant-147", "tenant-149");
    assertThat(admin.get("larder?limit=all").status()).isEqualTo(400);
  }

  @Test
  void listsEachCacheWithItsBoundAndStatistics() {
    Cache cache = fill("summary", "a", "b", "c");
    cache.get("c");
    cache.get("absent");

    Answer answer = admin.get("larder");

    assertThat(answer.all("$.caches.summary.[*]").subList(0, 5))
        .containsExactly("s3-fifo", 2, 2, 2, "entries");
    assertThat(answer.at("$.caches.summary.maxWeight")).isEqualTo(2);
    assertThat(answer.at("$.caches.summary.stats.hitRatio")).isEqualTo(0.5);
    assertThat(answer.at("$.caches.summary.stats.removals.size")).isEqualTo(1);
  }

  @Test
  void pagesThroughTheOrderFromEitherEndWithoutChangingIt() {
    fill("paged", 1, 2, 3, 4).get(1);
    String state = "$['entries','stats']";
    Object before = admin.get("larder/paged").at(state);

    assertThat(keys("paged")).containsExactly("1", "4", "3", "2");
    assertThat(keys("paged?order=coldest")).containsExactly("2", "3", "4", "1");
    assertThat(keys("paged?order=HOTTEST&offset=1&limit=2")).containsExactly("4", "3");
    assertThat(keys("paged?offset=9223372036854775807&limit=10000")).isEmpty();
    assertThat(admin.get("larder/paged").at(state)).isEqualTo(before);
  }

  @Test
  void givesAHundredEntriesUnlessAskedForMore() {
    fill("long", IntStream.range(0, 150).boxed().toArray());

    assertThat(keys("long")).hasSize(100);
    assertThat(keys("long?limit=10000")).hasSize(150);
  }

  @Test
  void showsTheTimeLeftToTheEarlierDeadlineAndTheLeases() {
    fill("timed", "a");
    fill("idling", "a");
    fill("timeless", "a");
    app.nanoTime().addAndGet(Duration.ofSeconds(15).toNanos());

    try (Lease<Object> lease = app.registry().find("timed").engine().lease("a")) {
      Answer answer = admin.get("larder/timed");
      assertThat(answer.all("$.entries[0].*"))
          .containsExactly("a", answer.at("$.entries[0].id"), lease.get(), 1, "PT9M45S", 1);
    }
    assertThat(admin.get("larder/idling").at("$.entries[0].expiresIn")).isEqualTo("PT45S");
    assertThat(admin.get("larder/timeless").body()).doesNotContain("expiresIn");
  }

  @Test
  void showsKeysAndValuesOnlyToUsersWithTheRole() {
    fill("private", "token");

    assertThat(admin.get("larder/private").at("$.entries[0].value")).isEqualTo("value of token");
    for (Client other : List.of(app.as("guest"), app.as(null))) {
      Answer answer = other.get("larder/private");
      assertThat(answer.at("$.entries[0].key")).asString().matches(FINGERPRINT);
      assertThat(answer.body()).doesNotContain("token", "\"value\"");
    }
  }

  @Test
  void evictsEveryEntryThatShowsUnderTheText() {
    fill("lookalikes", "7", 7, 7L, "77");

    assertThat(admin.delete("larder/lookalikes?key=7").at("$.removed")).isEqualTo(3);
    assertThat(keys("lookalikes")).containsExactly("77");
  }

  @Test
  void evictsByFingerprintAloneWhenKeysAreHidden() {
    fill("hidden", "keep", "drop");
    Client guest = app.as("guest");
    String fingerprint = (String) guest.get("larder/hidden").at("$.entries[0].key");

    assertThat(guest.delete("larder/hidden?key=keep").at("$.removed")).isEqualTo(0);
    assertThat(guest.delete("larder/hidden?key=" + encode(fingerprint)).at("$.removed"))
        .isEqualTo(1);
    assertThat(keys("hidden")).containsExactly("keep");
  }

  @Test
  void evictsAnAwkwardKeyByTheTextThatItShowsUnder() {
    String prefix = "é".repeat(1000);
    fill("awkward", "", "a,b &+%", "line\nbreak \ud800", prefix + 1, prefix + 2, new Unprintable());

    for (Object key : keys("awkward")) {
      assertThat(admin.delete("larder/awkward?key=" + encode((String) key)).at("$.removed"))
          .isEqualTo(1);
    }
    assertThat(admin.get("larder/awkward").at("$.stats.removals.explicit")).isEqualTo(6);
  }

  @Test
  void showsTagsAndEvictsByOneFromOneCacheOrFromAll() {
    tag("tagged", 1, "a", "line\nbreak");
    tag("tagged", 2, "a");
    tag("tagged", 3, "everywhere");
    tag("tagged-too", 1, "a");
    tag("tagged-too", 2, "everywhere");
    assertThat(admin.get("larder/tagged").all("$.entries[2].tags[*]"))
        .containsExactly("a", "line\\u000abreak");

    assertThat(admin.delete("larder/tagged?tag=" + encode("line\\u000abreak")).at("$.removed"))
        .isEqualTo(1);
    assertThat(admin.delete("larder/tagged?tag=a").at("$.removed")).isEqualTo(1);
    assertThat(admin.delete("larder?tag=everywhere").at("$.removed")).isEqualTo(2);
    for (String query : List.of("tag=", "tag=a&key=1", "tag=" + "x".repeat(257))) {
      assertThat(admin.delete("larder/tagged-too?" + query).status()).isEqualTo(400);
    }
    assertThat(keys("tagged-too")).containsExactly("1");
  }

  @Test
  void aTagIsHiddenWithTheKeysAndGoesByItsFingerprintAlone() {
    tag("hidden-tags", 1, "secret");
    Client guest = app.as("guest");
    String fingerprint = (String) guest.get("larder/hidden-tags").at("$.entries[0].tags[0]");
    assertThat(fingerprint).matches(FINGERPRINT);

    assertThat(guest.delete("larder/hidden-tags?tag=secret").at("$.removed")).isEqualTo(0);
    assertThat(guest.delete("larder?tag=" + encode(fingerprint)).at("$.removed")).isEqualTo(1);
  }

  void tag(String cache, Object key, String... tags) {
    fill(cache);
    app.registry().tags().noteUse(cache);
    app.registry().find(cache).engine().access().write(key, "value", null, Tags.of(List.of(tags)));
  }

  @Test
  void clearsOneCache() {
    fill("cleared", 1, 2);
    fill("spared", 1);

    assertThat(admin.delete("larder/cleared").at("$.removed")).isEqualTo(2);
    assertThat(admin.delete("larder").status()).isEqualTo(404);
    assertThat(keys("cleared")).isEmpty();
    assertThat(keys("spared")).containsExactly("1");
  }

  @Test
  void resizesAndKeepsTheHottest() {
    fill("resized", 1, 2, 3);

    assertThat(admin.post("larder/resized", "{\"maxWeight\": 2}").at("$.maxWeight")).isEqualTo(2);
    assertThat(keys("resized")).containsExactly("3", "2");
    assertThat(admin.post("larder/resized", "{\"maxWeight\": -1}").at("$.maxWeight")).isEqualTo(-1);
  }

  @ParameterizedTest
  @CsvSource({
    "order=sideways, order must be hottest or coldest",
    "offset=-1, 'offset must be a whole number, 0 or more'",
    "offset=99999999999999999999, 'offset must be a whole number, 0 or more'",
    "limit=10001, 'limit must be a whole number, from 0 to 10000'",
    "limit=ten, 'limit must be a whole number, from 0 to 10000'"
  })
  void namesABadParameter(String query, String error) {
    fill("asked");

    Answer answer = admin.get("larder/asked?" + query);

    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.at("$.error")).isEqualTo(error);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "{\"maxWeight\": -2}",
        "{\"maxWeight\": 1.5}",
        "{\"maxWeight\": null}",
        "{\"maxWeight\": [1]}",
        "{\"maxWeight\":"
      })
  void refusesABadBound(String body) {
    fill("unchanged");

    assertThat(admin.post("larder/unchanged", body).status()).isEqualTo(400);
    assertThat(admin.get("larder/unchanged").at("$.maxWeight")).isEqualTo(10_000);
  }

  @Test
  void anUnknownCacheIsNotFoundAndNotCreated() {
    assertThat(admin.get("larder/unknown").status()).isEqualTo(404);
    assertThat(admin.delete("larder/unknown").status()).isEqualTo(404);
    assertThat(admin.post("larder/unknown", "{\"maxWeight\": 1}").status()).isEqualTo(404);
    assertThat(app.registry().find("unknown")).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"com.example.books.json", "api/v1/books", "two words", "книги/本", "-"})
  void reachesANameByItsPath(String name) {
    assertReachable(name, UriUtils.encodePath(name, UTF_8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/leading//double/", "..", "a;b", "100%", "back\\slash"})
  void reachesANameThatNoPathCanHoldByParameter(String name) {
    assertReachable(name, "-?name=" + encode(name));
  }

  @Test
  void aParameterCannotRedirectAnotherCachesPath() {
    fill("open", "public");
    fill("guarded", "private");

    assertThat(keys("open?name=guarded")).containsExactly("public");
  }

  @Test
  void givesLrusCurveOnceThereIsTrafficAndAReasonUntilThen() {
    Cache cache = fill("advised");
    Answer early = admin.get("larder/advised");
    assertThat(early.all("$.curve")).isEmpty();
    assertThat(early.at("$.curveNote")).asString().isNotBlank();

    // A loop over 12 keys never hits in an LRU cache of 8, and always in one of 16.
    IntStream.range(0, 12_000).forEach(i -> cache.get(i % 12, () -> "value"));
    app.registry().find("advised").engine().upkeep().maintain();

    Answer answer = admin.get("larder/advised");
    assertThat(answer.all("$.curve[*].maxWeight")).containsExactly(2, 4, 8, 16, 32);
    assertThat((double) answer.at("$.curve[2].hitRatio")).isBetween(0.0, 0.02);
    assertThat((double) answer.at("$.curve[3].hitRatio")).isBetween(0.98, 1.0);
    assertThat(answer.at("$.curvePolicy")).isEqualTo("lru");
    assertThat(answer.body())
        .contains("\"curve\":[{\"maxWeight\":2,\"hitRatio\":")
        .doesNotContain("curveNote");
  }

  @Test
  void bootsOwnEndpointsSeeACacheMadeAtRunTime() {
    fill("late", 1).get(1);

    assertThat(admin.get("health/larder").at("$.details.caches.late.size")).isEqualTo(1);
    assertThat(
            admin
                .get("metrics/cache.gets?tag=cache:late&tag=result:hit")
                .at("$.measurements[0].value"))
        .isEqualTo(1.0);
    assertThat(admin.get("caches/late").at("$.cacheManager")).isEqualTo("cacheManager");
    assertThat(admin.delete("caches/late").status()).isEqualTo(204);
    assertThat(keys("late")).isEmpty();
  }

  @Test
  void theDashboardOffersWhatItsUserMayDo() {
    Answer page = admin.get("larderui");

    assertThat(page.contentType()).isEqualTo("text/html;charset=UTF-8");
    assertThat(page.body()).contains("data-allowed=\"keys control\"").doesNotContain("{{");
    assertThat(app.as("guest").get("larderui").body()).contains("data-allowed=\"control\"");
  }

  @Test
  void byDefaultNothingCanBeChangedAndNobodySeesKeysOrValues() {
    try (WebApp plain = new WebApp(type(), configuration())) {
      plain.cache("books").put("token", "secret");
      Client client = plain.as("admin");

      assertThat(client.delete("larder/books").status()).isEqualTo(405);
      assertThat(client.post("larder/books", "{\"maxWeight\": 0}").status()).isEqualTo(405);
      Answer answer = client.get("larder/books");
      assertThat(answer.at("$.entries[0].key")).asString().matches(FINGERPRINT);
      assertThat(answer.body()).doesNotContain("token", "secret");
      assertThat(client.get("larderui").body()).contains("data-allowed=\"\"");
    }
  }

  private void assertReachable(String name, String path) {
    fill(name, 1, 2);

    assertThat(admin.post("larder/" + path, "{\"maxWeight\": 1}").status()).isEqualTo(200);
    assertThat(keys(path)).containsExactly("2");
    assertThat(admin.delete("larder/" + path).at("$.removed")).isEqualTo(1);
  }

  Cache fill(String name, Object... keys) {
    Cache cache = app.cache(name);
    for (Object key : keys) {
      cache.put(key, key instanceof String ? "value of " + key : key);
    }
    return cache;
  }

  List<Object> keys(String path) {
    return admin.get("larder/" + path).all("$.entries[*].key");
  }

  static String encode(String text) {
    return UriUtils.encode(text, UTF_8);
  }

  /** Returns the user of that name, whose one role is the name in capitals. */
  static UserDetails user(String name) {
    String role = name.toUpperCase(Locale.ROOT);
    return User.withUsername(name).password("{noop}" + WebApp.PASSWORD).roles(role).build();
  }

  private static final class Unprintable {

    @Override
    public String toString() {
      throw new IllegalStateException("no text");
    }
  }
}

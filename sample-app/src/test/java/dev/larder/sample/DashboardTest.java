package dev.larder.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import dev.larder.Lease;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.Keys;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;

/** The dashboard in a real browser, on the catalogue as it ships. */
class DashboardTest {
  private static final String MARKUP = "<img src=x onerror=\"document.title='run'\">";

  @AutoClose private static Browser browser;
  private static Instance app;

  @BeforeAll
  static void start(@TempDir Path directory) {
    browser = Browser.start();
    app = new Instance(directory);
  }

  @AfterAll
  static void stop() {
    if (app != null) {
      app.close();
    }
  }

  @BeforeEach
  void useADesktop() {
    browser.emulate(1280, 1000, "light");
  }

  @Test
  void showsTheOrderFromHotToColdAndFollowsIt() {
    app.send("DELETE", "/actuator/larder/citations", "");
    List.of(1, 2, 3, 1, 4).forEach(id -> app.get("/books/" + id + "/citation"));

    open("citations");

    showsKeys("4", "1", "3");
    assertThat(browser.text("#entries tr")).contains("George Eliot").containsPattern("\\dm \\d+s");
    assertThat(browser.text(".card[aria-current=true]")).contains("citations", "3 of 3 entries");
    assertThat(browser.text("#removals")).containsPattern("For size\\s+1\\s");
    app.get("/books/3/citation");
    showsKeys("3", "4", "1");
  }

  @Test
  void showsTheBudgetAndACachesShareOfIt() {
    app.get("/books/1");

    open("books");

    browser.shows("#budget", "of 256 KB in use by 3 caches");
    assertThat(browser.text("#figures"))
        .containsPattern("Share\\s+\\d+%\\s+[\\d.]+ K?B of the budget")
        .contains("Load time saved");
  }

  @Test
  void saysOfEachMethodWhetherItsHitsAreDirect() {
    open("citations");

    browser.shows("#methods", "Catalogue.cite(long)");
    assertThat(browser.text("#methods"))
        .containsPattern("cite\\(long\\)\\s+Hits are direct")
        .containsPattern("delete\\(long\\)\\s+Through Spring. It only puts or evicts");
  }

  @Test
  void showsARunningLoadAndTheSettingsThatGuardAgainstIt() {
    app.send("PUT", "/upstream?seconds=3600", "");
    try {
      app.getAsync("/books/1/price");
      open("prices");

      browser.shows("#loads", "the oldest for");
      assertThat(browser.text("#settings"))
          .containsPattern("Refresh after\\s+80%")
          .containsPattern("Load timeout\\s+1s");
    } finally {
      app.send("DELETE", "/upstream", "");
    }
  }

  @Test
  void namesKeysAndValuesAreTextAndNothingIsFetchedFromElsewhere() {
    String name = MARKUP + "/../книги;%";
    cache(name).put(MARKUP, "</script><b>" + MARKUP);
    app.get("/books?q=" + URLEncoder.encode(MARKUP, UTF_8));

    open("searches");
    browser.shows(".key", MARKUP);
    open(name);
    browser.shows("#entries", "</script><b>" + MARKUP);
    browser.click("#entries button");
    browser.shows("#notice", "Evicted " + MARKUP);
    browser.click("#clear");
    browser.shows("#clear-title", name);

    assertThat(browser.evaluate("document.querySelectorAll('img, b').length")).isEqualTo(0L);
    assertThat(browser.driver.getTitle()).isEqualTo(name + " · Larder");
    assertThat(browser.evaluate("performance.getEntriesByType('resource').map(r => r.name)"))
        .asInstanceOf(LIST)
        .isNotEmpty()
        .allSatisfy(url -> assertThat(url).asString().startsWith(app.url("/actuator/larder")));
  }

  @Test
  void showsTagsAsTextAndAsksBeforeItEvictsByOne() {
    cache("books").clear();
    Catalogue catalogue = app.context.getBean(Catalogue.class);
    catalogue.find(1);
    List.of(1997, 1998).forEach(id -> catalogue.save(new Book(id, "Title", MARKUP, 1900)));
    open("books");
    browser.shows("#entries", "author:" + MARKUP);

    browser.click("#entries .tag");
    browser.shows("#tag-title", "author:" + MARKUP);
    assertThat(app.keys("books")).hasSize(3);
    browser.click("#tag-confirm");

    browser.shows("#notice", "Evicted 2 by the tag");
    showsKeys("1");
    assertThat(browser.evaluate("document.querySelectorAll('img').length")).isEqualTo(0L);
  }

  @Test
  void asksBeforeItClears() {
    cache("cleared").put("kept", "value");
    open("cleared");

    browser.click("#clear");
    browser.click("#clear-cancel");
    assertThat(app.keys("cleared")).containsExactly("kept");

    browser.click("#clear");
    browser.click("#clear-confirm");
    browser.shows("#range", "This cache is empty.");
    assertThat(app.keys("cleared")).isEmpty();
  }

  @Test
  void worksByKeyboardAlone() {
    List.of("a", "b", "c").forEach(key -> cache("typed").put(key, "value"));
    open("books");

    tabTo("typed");
    browser.press(Keys.ENTER);
    showsKeys("c", "b", "a");
    tabTo("Resize");
    browser.press(Keys.ENTER, "2", Keys.ENTER);
    showsKeys("c", "b");
    tabTo("Evict");
    browser.press(Keys.ENTER);
    showsKeys("b");

    browser.eventually(() -> assertThat(focused()).isEqualTo("Evict"));
    cache("typed").put("d", "value");
    browser.shows("#figures", "2 of 2 entries");
    assertThat(browser.texts(".key")).as("rows hold still under the focus").containsExactly("b");
    assertThat(focused()).isEqualTo("Evict");
  }

  @Test
  void pagesFromEitherEnd() {
    IntStream.rangeClosed(1, 27).forEach(key -> cache("paged").put(key, "value"));
    open("paged");

    browser.click("#next");
    showsKeys("2", "1");
    browser.click("#order");
    browser.shows("#range", "1 to 25 of 27, coldest first");
    assertThat(browser.texts(".key")).startsWith("1", "2");
  }

  @Test
  void showsALease() {
    try (Lease<Path> cover = app.context.getBean(Covers.class).lease(1999)) {
      assertThat(cover.get()).exists();
      open("covers");

      assertThat(browser.text("#figures")).contains("1 leased");
      assertThat(browser.texts("#entries tr:first-child :is(.key, td:nth-child(5))"))
          .containsExactly("1999", "1");
    }
  }

  @Test
  void savesASnapshotAndLinksToItsDownload() {
    app.get("/books/1");
    open("books");

    browser.click("#save");

    browser.shows("#notice", "Saved");
    browser.shows("#snapshot-state", "ago");
    assertThat(browser.evaluate("document.getElementById('download').href"))
        .isEqualTo(app.url("/actuator/lardersnapshot/books"));
    assertThat(browser.evaluate("document.getElementById('download').download"))
        .isEqualTo("books.snapshot");
    assertThat(app.get("/actuator/lardersnapshot/books").statusCode()).isEqualTo(200);
  }

  @Test
  void trafficMovesThePageWhichFitsAPhoneAndFollowsDarkMode(@TempDir Path directory)
      throws Exception {
    try (Instance busy = new Instance(directory)) {
      browser.open(busy.url("/actuator/larderui"));
      browser.shows("#figures", "no recent reads");
      assertThat(browser.text("#advice")).as("the reason for no curve").isNotBlank();

      busy.send("POST", "/traffic", "");
      browser.shows(".card[aria-current=true]", "hits now", "200 of 200 entries");
      browser.shows("#advice", "Growing to 400 entries would raise the hit ratio");
      assertThat(browser.evaluate("document.querySelector('.plot').textContent"))
          .asString()
          .containsSubsequence("50", "100", "200now", "400", "800");
      assertThat(busy.send("DELETE", "/traffic", "").statusCode()).isEqualTo(204);
      browser.screenshot("desktop");

      String background = "getComputedStyle(document.body).backgroundColor";
      assertThat(browser.evaluate(background)).isEqualTo("rgb(245, 243, 238)");
      browser.emulate(360, 2000, "dark");
      assertThat(browser.evaluate(background)).isEqualTo("rgb(19, 22, 19)");
      busy.context.getBean(CacheManager.class).getCache("books").put("W".repeat(500), "wide");
      browser.shows(".key", "WWW");
      assertThat(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"))
          .isEqualTo(true);
      browser.screenshot("phone");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lru | .2,.4,.5,.6,.7    | Growing to 8 KB would raise the hit ratio from about 50% to 60%.
          lru | 0,0,0,0,.9        | Growing to 16 KB would raise the hit ratio from about 0% to 90%.
          lru | .5,.9,.9,.9,.9    | Shrinking to 2 KB would keep the hit ratio at about 90%.
          lru | .5,.7,.9,.91,.91  | This size is about right
          lfu | 0,0,0,0,.01       | Under LRU, hardly any key is read again
          """)
  void putsEachShapeOfCurveInWords(String policy, String ratios, String advice) {
    open("books");

    Object sentence =
        browser.evaluate(
            """
            adviceFor({policy: '%s', maxWeight: 4096, weightUnit: 'bytes',
              curve: [%s].map((hitRatio, i) => ({maxWeight: 1024 << i, hitRatio}))})"""
                .formatted(policy, ratios));

    assertThat(sentence).asString().startsWith(advice);
  }

  @Test
  void saysSoWhenALinkNamesNoCache() {
    browser.open(app.url("/actuator/larderui#cache=nonesuch"));

    browser.shows("#missing", "There is no cache named nonesuch");
  }

  private static void open(String cache) {
    browser.open(app.url("/actuator/larderui#cache=" + URLEncoder.encode(cache, UTF_8)));
    browser.shows("#name", cache);
  }

  private static void showsKeys(String... keys) {
    browser.eventually(() -> assertThat(browser.texts(".key")).containsExactly(keys));
  }

  private static void tabTo(String text) {
    for (int presses = 0; presses < 50 && !focused().startsWith(text); presses++) {
      browser.press(Keys.TAB);
    }
    assertThat(focused()).startsWith(text);
  }

  private static String focused() {
    return (String) browser.evaluate("document.activeElement.innerText");
  }

  private static Cache cache(String name) {
    return app.context.getBean(CacheManager.class).getCache(name);
  }
}

package dev.larder.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import dev.larder.Lease;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the dashboard shows of the catalogue. */
class DashboardTest extends DashboardFixture {

  @Test
  void showsTheOrderFromHotToColdAndFollowsIt() {
    app.send("DELETE", "/actuator/larder/citations", "");
    List.of(1, 2, 3, 1, 4).forEach(id -> app.get("/books/" + id + "/citation"));

    open("citations");

    showsKeys("4", "1", "3");
    assertThat(browser.text("#entries tr")).contains("George Eliot").containsPattern("\\dm");
    assertThat(browser.text(".card[aria-current=true]")).contains("citations", "3 of 3 entries");
    browser.click("#removals summary");
    assertThat(browser.text("#removals")).containsPattern("For size\\s+1\\s");
    app.get("/books/3/citation");
    browser.tick();
    showsKeys("3", "4", "1");
  }

  @Test
  void showsTheBudgetAndACachesShareOfIt() {
    app.get("/books/1");

    open("books");

    browser.shows("#totals", "Memory budget", "of 256 KB, 3 caches");
    assertThat(browser.text("#figures"))
        .containsPattern("Share\\s+\\d+%\\s+[\\d.]+ K?B of the budget");
    browser.click("#share summary");
    browser.shows("#share", "of load time saved", "Target", "Cost of a miss");
  }

  @Test
  void saysOfEachMethodWhetherItsHitsAreDirect() {
    open("citations");

    browser.click("#methods summary");
    browser.shows("#methods", "Catalogue.cite(long)");
    assertThat(browser.text("#methods"))
        .containsPattern("cite\\(long\\)\\s+Hits are direct")
        .containsPattern("delete\\(long\\)\\s+Through Spring. It only puts or evicts");
  }

  @Test
  void showsTheSettingsForExpiryAndLoading() {
    open("prices");

    browser.click("#settings summary");

    browser.shows("#settings", "TTL 10s", "Refresh after\n80%", "Load timeout\n1s");
  }

  @Test
  void namesKeysAndValuesAreTextAndNothingIsFetchedFromElsewhere() {
    String name = "t-" + MARKUP + "/../книги;%";
    cache(name).put(MARKUP, "</script><b>" + MARKUP);
    app.get("/books?q=" + URLEncoder.encode(MARKUP, UTF_8));

    open("searches");
    browser.shows(".key", MARKUP);
    open(name);
    browser.shows("#entries", "</script><b>" + MARKUP);
    browser.click("#entries button");
    browser.shows("#notice", "Evicted " + MARKUP);
    browser.click("#clear");
    browser.shows("#confirm-title", name);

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
    browser.shows("#confirm-title", "author:" + MARKUP);
    assertThat(app.keys("books")).hasSize(3);
    browser.click("#confirm");

    browser.shows("#notice", "Evicted 2 entries by the tag");
    showsKeys("1");
    assertThat(browser.evaluate("document.querySelectorAll('img').length")).isEqualTo(0L);
  }

  @Test
  void asksBeforeItClears() {
    cache("t-cleared").put("kept", "value");
    open("t-cleared");

    browser.click("#clear");
    browser.click("#cancel");
    assertThat(app.keys("t-cleared")).containsExactly("kept");

    browser.click("#clear");
    browser.click("#confirm");
    browser.shows("#range", "This cache is empty.");
    assertThat(app.keys("t-cleared")).isEmpty();
  }

  @Test
  void showsALease() {
    try (Lease<Path> cover = app.context.getBean(Covers.class).lease(1999)) {
      assertThat(cover.get()).exists();
      open("covers");

      assertThat(browser.text("#figures")).contains("1 leased");
      browser.shows("#entries tr:first-child", "1999", "1 lease");
    }
  }

  @Test
  void savesASnapshotAndLinksToItsDownload() {
    app.get("/books/1");
    open("books");

    browser.click("#snapshot summary");
    browser.click("#save");

    browser.shows("#notice", "Saved");
    browser.shows("#snapshot-gist", "ago");
    assertThat(browser.evaluate("document.getElementById('download').href"))
        .isEqualTo(app.url("/actuator/lardersnapshot/books"));
    assertThat(browser.evaluate("document.getElementById('download').download"))
        .isEqualTo("books.snapshot");
    assertThat(app.get("/actuator/lardersnapshot/books").statusCode()).isEqualTo(200);
  }

  @Test
  void trafficMovesThePage(@TempDir Path directory) {
    try (Instance busy = new Instance(directory)) {
      browser.open(busy.url("/actuator/larderui"));
      browser.comesToShow("#figures", "no recent reads");
      assertThat(browser.text("#advice")).as("the reason for no curve").isNotBlank();

      busy.send("POST", "/traffic", "");

      browser.comesToShow(".card[aria-current=true]", "hits now");
      browser.comesToShow("#curve", "now");
      assertThat(busy.send("DELETE", "/traffic", "").statusCode()).isEqualTo(204);
      browser.screenshot("desktop");
    }
  }

  @Test
  void onAPhoneALinkedCacheAmongManyIsInViewAndFits() {
    IntStream.rangeClosed(1, 27)
        .forEach(tenant -> cache("t-" + tenant).put("W".repeat(500), "wide"));
    String background = "getComputedStyle(document.body).backgroundColor";
    open("t-27");
    assertThat(browser.evaluate(background)).isEqualTo("rgb(245, 243, 238)");

    browser.emulatePhone();
    open("t-27");

    assertThat(browser.isInView("#figures")).isTrue();
    assertThat(browser.evaluate(background)).isEqualTo("rgb(19, 22, 19)");
    assertThat(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
    browser.screenshot("phone");
    browser.click("#picker summary");
    browser.click("[data-id=t-9] .card");
    browser.showsOnly("#name", "t-9");
    assertThat(browser.isInView("#figures")).isTrue();
  }

  @Test
  void showsAPageOfManyCachesWithTheirTotalsAndFindsTheOthers() {
    IntStream.range(1000, 3000).forEach(tenant -> cache("t-" + tenant));
    open("t-2998");
    browser.shows("#found", "Showing 50 of 2,00");
    browser.shows("#totals", "t-*\n2,000 caches");
    assertThat(browser.texts("#caches .name")).hasSize(51).contains("books", "t-2998");

    browser.type("#match", "2999");
    browser.shows("#found", "Showing 1 of 1");
    browser.click("#caches .card");

    browser.showsOnly("#name", "t-2999");
    browser.shows("#found", "Showing 1 of 1");
  }

  @Test
  void leadsToTheTroubleOfACacheThatTheListLeavesOut() {
    IntStream.range(100, 199).forEach(tenant -> cache("t-" + tenant));
    fill("t-199-broken", 1).evict(1);
    open("books");
    assertThat(browser.text("#caches")).doesNotContain("t-199-broken");

    browser.comesToShow("#problems", "1 problem");
    browser.click("#problems summary");
    browser.click("#problems a");

    browser.shows("#troubles", "The removal hook failed: java.lang.UnsupportedOperationException");
    browser.shows(".card[aria-current=true]", "t-199-broken", "Problem");
    browser.click("#queues summary");
    browser.shows("#queues", "Waiting disposals");
    browser.screenshot("trouble");
  }

  @Test
  void isAlsoAtItsAddressWithATrailingSlash() {
    browser.open(app.url("/actuator/larderui/#cache=citations"));

    browser.showsOnly("#name", "citations");
    assertThat(app.get("/actuator/larderui/other").statusCode()).isEqualTo(404);
  }

  @Test
  void saysSoWhenALinkNamesNoCache() {
    browser.open(app.url("/actuator/larderui#cache=nonesuch"));

    browser.shows("#missing", "There is no cache named nonesuch");
  }
}

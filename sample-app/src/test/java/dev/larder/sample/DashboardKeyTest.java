package dev.larder.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Searching a cache's entries, and the explanation of one key. */
class DashboardKeyTest extends DashboardFixture {

  @Test
  void findsEntriesBeyondThePageAndKeepsTheSearchInTheAddress() {
    fill("t-keys", 200);
    open("t-keys");

    browser.type("#search", "77");

    showsKeys("177", "77");
    browser.shows("#range", "1 to 2 of 2 matches");
    browser.driver.navigate().refresh();
    showsKeys("177", "77");
    browser.type("#search", "x");
    browser.shows("#range", "No entry matches.");
    assertThat(browser.driver.getCurrentUrl()).endsWith("search=77x");
  }

  @Test
  void saysWhenThereAreMoreMatchesThanItShows() {
    fill("t-keys", 1001);

    browser.open(app.url("/actuator/larderui#cache=t-keys&search=value"));

    browser.shows("#search-limit", "These are the first 1,000 matches.");
  }

  @Test
  void explainsARowThenEvictsItAndSaysWhyItLeft() {
    cache("books").clear();
    app.get("/books/1");
    open("books");

    browser.click(".key");
    browser.shows(
        "#key-dialog",
        "Key 1",
        "Cached and fresh.",
        "Came from\nA load",
        "Age",
        "Time left",
        "author:");
    browser.screenshot("key");
    browser.click("#key-evict");
    browser.shows("#notice", "Evicted 1.");

    browser.type("#search", "1");
    browser.click("#explain");
    browser.shows("#explanation", "Not cached here. It was evicted on request");
    browser.driver.navigate().back();
    browser.eventually(() -> assertThat(browser.texts("#key-dialog")).isEmpty());
  }

  @Test
  void aLinkExplainsAStaleKeyAsText() {
    cache("t-stale").put(MARKUP, MARKUP);
    browser.eventually(() -> assertThat(cache("t-stale").get(MARKUP)).isNull());

    browser.open(
        app.url("/actuator/larderui#cache=t-stale&key=" + URLEncoder.encode(MARKUP, UTF_8)));

    browser.shows("#key-dialog", "Key " + MARKUP, "Cached but stale", "A put", "Value\n" + MARKUP);
    assertThat(browser.evaluate("document.querySelectorAll('img').length")).isEqualTo(0L);
    browser.press(Keys.ESCAPE);
    browser.eventually(() -> assertThat(browser.driver.getCurrentUrl()).endsWith("#cache=t-stale"));
  }

  @Test
  void showsARunningLoadOfTheCacheAndOfItsKey() {
    CompletableFuture<String> source = new CompletableFuture<>();
    cache("t-keys").retrieve(1, () -> source);
    open("t-keys");
    browser.shows("#loads", "1 running, the oldest for");

    browser.type("#search", "1");
    browser.press(Keys.ENTER);
    browser.shows("#explanation", "Not cached here.", "Load\nRunning for");

    source.complete("value");
    browser.click("#key-again");
    browser.shows("#explanation", "Cached and fresh.");
  }
}

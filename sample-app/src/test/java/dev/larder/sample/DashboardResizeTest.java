package dev.larder.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.springframework.cache.Cache;

/** The advice on a cache's size, and resizing. */
class DashboardResizeTest extends DashboardFixture {

  @Test
  void readsABoundWithItsUnit() {
    fill("t-sized", 10);
    open("t-sized");

    browser.click("#resize");
    browser.shows("#bound-reading", "That is 65,536 bytes.");
    browser.press("128 KB", Keys.ENTER);

    browser.shows("#notice", "of 128 KB");
    assertThat(boundOf("t-sized")).isEqualTo(128 * 1024);
    assertThat(app.keys("t-sized")).hasSize(10);
  }

  @Test
  void refusesWhatIsNoBoundAndAsksBeforeALargeCut() {
    fill("t-cut", 100);
    open("t-cut");

    browser.click("#resize");
    browser.press("10 KB", Keys.ENTER);
    browser.shows("#bound-reading", "Type a size such as 400 or 10K");
    browser.press(Keys.BACK_SPACE, Keys.BACK_SPACE, Keys.ENTER);
    browser.shows("#confirm-dialog", "Cut t-cut to 10 entries?", "evicts about 90%");
    assertThat(boundOf("t-cut")).isEqualTo(5000);
    browser.click("#confirm");

    browser.shows("#notice", "10 of 10 entries");
  }

  @Test
  void oneClickAppliesTheAdvice() {
    Cache cache = cache("t-advised");
    app.send("POST", "/actuator/larder/t-advised", "{\"maxWeight\": 100}");
    IntStream.range(0, 6000).forEach(read -> cache.get(read % 150, () -> "value"));
    open("t-advised");
    browser.comesToShow("#advice", "Growing to 200 entries");
    assertThat(browser.evaluate("document.querySelector('.plot').textContent"))
        .asString()
        .containsSubsequence("25", "50", "100now", "200", "400");

    browser.click("#apply");

    browser.shows("#notice", "100 of 200 entries");
    assertThat(boundOf("t-advised")).isEqualTo(200);
  }

  @Test
  void readsBoundsAsPeopleTypeThem() {
    open("books");

    assertThat(read("bytes", "128 KB", "128kb", " 1.5 MiB ", "2G", "1,024", "64 B", "None", "-1"))
        .isEqualTo("[131072,131072,1572864,2147483648,1024,64,-1,-1]");
    assertThat(read("entries", "400 entries", "10,000", "1.5K", "0"))
        .isEqualTo("[400,10000,1500,0]");
    assertThat(
            read("bytes", "", "1,5 MB", "0,125 MB", "1.000", "-2", "1e3", "12 XB", "99999999 TB"))
        .isEqualTo("[null,null,null,null,null,null,null,null]");
    assertThat(read("weight", "500K", "500 KB")).isEqualTo("[500000,null]");
  }

  @Test
  void putsEachShapeOfCurveInWords() {
    open("books");

    assertThat(advice("lru", ".2,.4,.5,.6,.7"))
        .isEqualTo("Growing to 8 KB would raise the hit ratio from about 50% to 60%.");
    assertThat(advice("lru", "0,0,0,0,.9"))
        .isEqualTo("Growing to 16 KB would raise the hit ratio from about 0% to 90%.");
    assertThat(advice("lru", ".5,.9,.9,.9,.9"))
        .isEqualTo("Shrinking to 2 KB would keep the hit ratio at about 90%.");
    assertThat(advice("lru", ".5,.7,.9,.91,.91")).startsWith("This size is about right");
    assertThat(advice("lfu", "0,0,0,0,.01")).startsWith("Under LRU, hardly any key is read again");
  }

  private static Object read(String unit, String... texts) {
    return browser.driver.executeScript(
        "return JSON.stringify(arguments[1].map(text => boundIn(text, arguments[0])))",
        unit,
        List.of(texts));
  }

  private static String advice(String policy, String ratios) {
    String script =
        """
        adviceFor({policy: '%s', maxWeight: 4096, weightUnit: 'bytes',
          curve: [%s].map((hitRatio, i) => ({maxWeight: 1024 << i, hitRatio}))}).text""";
    return (String) browser.evaluate(script.formatted(policy, ratios));
  }

  private static Object boundOf(String cache) {
    return app.json("/actuator/larder/" + cache, "$.maxWeight");
  }
}

package dev.larder.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Point;
import org.springframework.cache.Cache;

/** The list of entries: it holds still for those who use it, and the address holds its state. */
class DashboardListTest extends DashboardFixture {
  private static final String SECOND_EVICT = "#entries tr:nth-child(2) .action button";

  @Test
  void aDoubleClickEvictsOneEntry() {
    fill("t-list", 3);
    open("t-list");
    Point button = browser.centreOf(SECOND_EVICT);

    browser.clickAt(button, 1);
    browser.shows("#notice", "Evicted 2.");
    browser.tick();
    browser.clickAt(button, 2);
    browser.clickAt(button, 1);
    browser.tick();

    assertThat(browser.text("#notice")).contains("Evicted 2.");
    assertThat(app.keys("t-list")).containsExactly("3", "1");
    assertThat(browser.texts(".evicted .key")).containsExactly("2");
    browser.pointAway();
    browser.tick();
    showsKeys("3", "1");
  }

  @Test
  void onAPhoneATapEvictsTheRowThatWasRead() {
    Cache cache = fill("t-list", 5);
    browser.emulatePhone();
    open("t-list");
    Point button = browser.centreOf(SECOND_EVICT);
    assertThat(browser.texts(".key")).element(1).isEqualTo("4");

    List.of(1, 2, 3).forEach(cache::get);
    cache.put(6, "value");
    browser.tick();
    browser.shows("#hold", "Held still for 2s");
    browser.tapAt(button);

    browser.shows("#notice", "Evicted 4.");
    assertThat(app.keys("t-list")).containsExactlyInAnyOrder("1", "2", "3", "5", "6");
    browser.tapAt(browser.centreOf("#update"));
    browser.eventually(() -> assertThat(browser.texts(".key")).isEqualTo(app.keys("t-list")));
  }

  @Test
  void evictsOneOfTwoKeysThatLookAlike() {
    List.of(7, "7").forEach(key -> cache("t-list").put(key, "value"));
    open("t-list");

    browser.click(SECOND_EVICT);

    browser.shows("#notice", "Evicted 7.");
    assertThat(cache("t-list").get(7)).isNull();
    assertThat(cache("t-list").get("7")).isNotNull();
  }

  @Test
  void aPausedListHoldsStillAndShowsEachEntryOnce() {
    Cache cache = fill("t-list", 50);
    open("t-list");
    List<String> first = browser.texts(".key");

    IntStream.rangeClosed(1, 20).forEach(cache::get);
    browser.click("#pause");
    browser.tick();
    IntStream.rangeClosed(21, 40).forEach(cache::get);
    browser.click("#next");
    browser.shows("#range", "26 to 50 of 50");
    assertThat(browser.texts(".key")).hasSize(25).doesNotContainAnyElementsOf(first);
    browser.click("#previous");
    browser.shows("#range", "1 to 25 of 50");
    browser.pointAway();
    browser.tick();
    assertThat(browser.texts(".key")).isEqualTo(first);

    browser.click("#pause");
    browser.eventually(() -> assertThat(browser.texts(".key")).isNotEqualTo(first));
  }

  @Test
  void pagesFromEitherEndAlsoBelowTheTable() {
    fill("t-list", 27);
    open("t-list");

    browser.click("#lower-pager [data-step='1']");
    showsKeys("2", "1");
    browser.click("#order");
    browser.shows("#range", "1 to 25 of 27, coldest first");
    assertThat(browser.texts(".key")).startsWith("1", "2");
  }

  @Test
  void aPagePastTheEndBecomesTheLastPage() {
    Cache cache = fill("t-list", 1030);
    browser.open(app.url("/actuator/larderui#cache=t-list&page=9999"));
    browser.shows("#range", "1,026 to 1,030 of 1,030");

    IntStream.rangeClosed(61, 1030).forEach(cache::evict);
    browser.click("#update");

    browser.shows("#range", "51 to 60 of 60");
    assertThat(browser.driver.getCurrentUrl()).endsWith("#cache=t-list&page=3");
  }

  @Test
  void theAddressHoldsTheCacheTheOrderAndThePage() {
    fill("t-list", 27);
    browser.open(app.url("/actuator/larderui"));
    browser.showsOnly("#name", "books");

    browser.click("[data-id=t-list] .card");
    browser.showsOnly("#name", "t-list");
    browser.driver.navigate().back();
    browser.showsOnly("#name", "books");

    browser.driver.navigate().forward();
    browser.showsOnly("#name", "t-list");
    browser.click("#order");
    browser.click("#next");
    showsKeys("26", "27");
    browser.driver.navigate().refresh();
    showsKeys("26", "27");
    browser.driver.navigate().back();
    browser.shows("#range", "1 to 25 of 27, coldest first");
  }

  @Test
  void worksByKeyboardAlone() {
    Cache cache = fill("t-typed", 3);
    open("books");

    tabTo("t-typed");
    browser.press(Keys.ENTER);
    showsKeys("3", "2", "1");
    tabTo("Resize");
    browser.press(Keys.ENTER, "2", Keys.ENTER);
    showsKeys("3", "2");
    tabTo("Evict");
    browser.press(Keys.ENTER, Keys.ENTER);
    browser.shows("#notice", "Evicted 3.");

    cache.put(4, "value");
    browser.tick();
    browser.shows("#figures", "2 of 2 entries");
    assertThat(browser.texts(".key"))
        .as("rows hold still under the focus")
        .containsExactly("3", "2");
    assertThat(focused()).isEqualTo("Evict");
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
}

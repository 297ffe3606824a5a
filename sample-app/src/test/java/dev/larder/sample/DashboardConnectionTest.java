package dev.larder.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;

/** The dashboard while its application stops, freezes or restarts, or the page itself rests. */
class DashboardConnectionTest extends DashboardFixture {
  private static final String EVICT = "#entries .action button";

  @AutoClose private Gateway gateway;
  private Cache cache;

  @BeforeEach
  void openThroughAGateway() throws IOException {
    cache = fill("t-far", 25);
    gateway = new Gateway(app);
    browser.open(gateway.url("/actuator/larderui#cache=t-far"));
    browser.showsOnly("#pulse", "Live");
  }

  @Test
  void trafficThatEndedDuringAPauseIsNotRecent() {
    List.of(1, 2).forEach(cache::get);
    browser.tick();
    browser.shows("#figures", "1 read a second");

    browser.click("#pause");
    IntStream.range(0, 2000).forEach(read -> cache.get(1));
    IntStream.range(0, 15).forEach(any -> browser.tick());
    browser.shows("#figures", "1 read a second");
    browser.click("#pause");

    browser.shows("#figures", "no recent reads", "of 2,002 reads");
  }

  @Test
  void trafficThatEndedWhileThePageSleptIsNotRecent() {
    browser.tick();
    cache.get(1);

    browser.pass(Duration.ofSeconds(30));

    browser.shows("#figures", "measuring", "of 1 read\n");
    browser.tick();
    browser.shows("#figures", "no recent reads");
  }

  @Test
  void aNoticeOfFailureNamesItsAction() {
    gateway.stop();
    browser.click("#clear");
    browser.click("#confirm");
    browser.shows("#notice", "Clear t-far: Not sent. The application does not answer.");
    browser.showsOnly("#pulse", "No answer");

    gateway.serve(app);

    browser.comesToShow("#pulse", "Live");
    browser.click("#notice button");
    assertThat(browser.texts("#notice p, #trouble")).isEmpty();
    assertThat(gateway.writes).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theStateStaysInViewAndControlsWait(boolean frozen) {
    browser.emulatePhone();
    browser.centreOf("#legend");
    browser.tick();

    if (frozen) {
      gateway.freeze();
      browser.pass(Duration.ofSeconds(2));
      browser.pass(Duration.ofSeconds(3));
    } else {
      gateway.stop();
      browser.tick();
    }

    browser.showsOnly("#pulse", "No answer");
    browser.tapAt(browser.centreOf("#entries tr:last-child .action button"));
    assertThat(browser.isInView("#name")).isFalse();
    assertThat(browser.isInView("#pulse")).isTrue();
    assertThat(browser.isInView("#trouble")).isTrue();
    assertThat(browser.texts("[data-acts]:not([aria-disabled=true]), #notice p")).isEmpty();
    browser.screenshot("no-answer");
    gateway.serve(app);
    browser.comesToShow("#pulse", "Live");
    assertThat(gateway.writes).isEmpty();
    browser.click(EVICT);
    browser.shows("#notice", "Evicted 25.");
  }

  @Test
  void aClickJustAfterAFreezeDoesNotActLater() {
    gateway.freeze();
    browser.click(EVICT);
    browser.shows("#notice", "Evict 25…");

    browser.pass(Duration.ofSeconds(10));
    browser.shows("#notice", "Evict 25: Not sent.");
    gateway.serve(app);

    browser.comesToShow("#pulse", "Live");
    assertThat(gateway.writes).isEmpty();
  }

  @Test
  void theButtonsFollowARestartIntoReadOnlyAndBack() {
    try (Instance readOnly = bare(List.of())) {
      cache(readOnly, "t-far").put(1, "value");
      browser.click("#update");
      gateway.stop();
      browser.comesToShow("#pulse", "No answer");

      gateway.serve(readOnly);
      browser.comesToShow("#pulse", "Live");
      browser.shows("#range", "1 to 1 of 1");
      browser.shows("#legend", "Keys show as fingerprints.");
      assertThat(browser.texts("[data-acts]")).isEmpty();

      gateway.serve(app);
      browser.pass(Duration.ofMinutes(1));
      browser.shows("[data-acts]", "Resize", "Clear", "Evict");

      // A proxy can switch instances between two reads.
      gateway.serve(readOnly);
      browser.click(EVICT);
      browser.shows("#notice", "Evict 25: The application is now read-only.");
      browser.eventually(() -> assertThat(browser.texts("[data-acts]")).isEmpty());
    }
  }
}

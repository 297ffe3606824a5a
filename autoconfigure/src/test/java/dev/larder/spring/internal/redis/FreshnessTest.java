package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FreshnessTest {
  private static final Duration LIMIT = Duration.ofSeconds(30);

  private long now = -5;
  private final List<Boolean> verdicts = new ArrayList<>();
  private final Freshness freshness = new Freshness(LIMIT, () -> now);

  FreshnessTest() {
    freshness.subscribe(verdicts::add);
    verdicts.clear();
  }

  @Test
  void stopsServingAtTheLastTickWithinTheLimit() {
    pass(LIMIT.minus(freshness.tick));
    assertThat(verdicts).isEmpty();

    pass(Duration.ofNanos(1));
    assertThat(verdicts).containsExactly(false);
  }

  @Test
  void servesAgainOnlyOnNewsThatIsItselfRecent() {
    long asked = now;
    pass(LIMIT);
    freshness.confirm(asked);
    assertThat(verdicts).containsExactly(false);

    freshness.confirm(now);
    assertThat(verdicts).containsExactly(false, true);
  }

  @Test
  void anIdleReadIsNoLagButSilenceIs() {
    pass(freshness.poll);
    assertThat(freshness.lag(true)).isZero();
    assertThat(freshness.lag(false)).isEqualTo(freshness.poll);

    pass(Duration.ofSeconds(5));
    assertThat(freshness.lag(true)).isEqualTo(freshness.poll.plusSeconds(5));
  }

  @Test
  void aLimitOfCenturiesDoesNotOverflow() {
    Freshness lenient = new Freshness(Duration.ofDays(365_000), () -> now);
    lenient.review();

    assertThat(lenient.isServing()).isTrue();
  }

  private void pass(Duration time) {
    now += time.toNanos();
    freshness.review();
  }
}

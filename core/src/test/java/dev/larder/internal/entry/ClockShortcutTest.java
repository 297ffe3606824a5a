package dev.larder.internal.entry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.EngineBuilder;
import dev.larder.internal.FakeClockCache;
import dev.larder.internal.support.Background;
import dev.larder.internal.support.Clock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ClockShortcutTest {
  private static final long SECOND = Duration.ofSeconds(1).toNanos();

  private final Clock clock = new Clock(null);
  private final ClockShortcut shortcut = new ClockShortcut(clock);
  private final Entry<String, String> lasting = entryUntil(3_600 * SECOND);

  private static Entry<String, String> entryUntil(long deadline) {
    return new Entry<>("k", 0, "v", deadline);
  }

  @BeforeEach
  void open() {
    shortcut.setAllowed(true);
    shortcut.tick();
    shortcut.open(0);
  }

  @Test
  void onlyAnEntryWithOverTenSecondsLeftSkipsTheClock() {
    assertThat(shortcut.isSurelyFresh(entryUntil(10 * SECOND + 1))).isTrue();
    assertThat(shortcut.isSurelyFresh(entryUntil(10 * SECOND))).isFalse();
  }

  @Test
  void everyTickClosesIt() {
    shortcut.tick();

    assertThat(shortcut.isSurelyFresh(lasting)).isFalse();
    assertThat(shortcut.isSurelyFresh(entryUntil(Clock.NEVER))).isTrue();
  }

  @Test
  void aBusyCacheWantsItsTicksThroughALullOfFiveSeconds() {
    IntStream.range(0, 19).forEach(unused -> shortcut.tick());
    assertThat(shortcut.wasBusyLately()).isTrue();

    shortcut.tick();
    assertThat(shortcut.wasBusyLately()).isFalse();
  }

  @Test
  void readersCloseItWhenATickIsOverdue() {
    shortcut.open(clock.now() + SECOND);

    assertThat(shortcut.isSurelyFresh(lasting)).isFalse();
  }

  @Test
  void readersCloseItWhenTheyComeSlowly() throws Exception {
    shortcut.countReads(1_024);
    Thread.sleep(20);
    shortcut.countReads(1_024);

    assertThat(shortcut.isSurelyFresh(lasting)).isFalse();
  }

  @Test
  void itStaysClosedFromADoubtUntilTheNextTick() {
    shortcut.ticksInDoubt();
    shortcut.open(0);
    assertThat(shortcut.isSurelyFresh(lasting)).isFalse();

    shortcut.tick();
    shortcut.open(0);
    assertThat(shortcut.isSurelyFresh(lasting)).isTrue();
  }

  @Test
  void nothingExpiredIsServedAfterAFreezeThatWasAnnounced() {
    AtomicLong nanos = new AtomicLong();
    try (Background background = new Background(getClass().getClassLoader())) {
      var builder = new EngineBuilder<String, String>().background(background);
      var rig = new FakeClockCache<>(builder.timeSource(nanos::get).ttl(Duration.ofSeconds(15)));
      rig.engine.put("k", "v");

      background.setMayFreeze(true);
      nanos.addAndGet(20 * SECOND);

      assertThat(rig.engine.get("k")).isNull();
    }
  }
}

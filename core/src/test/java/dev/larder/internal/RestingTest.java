package dev.larder.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.internal.support.Background;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A cache that nobody uses gets no ticks. Any wait here is shorter than the longest rest. */
class RestingTest {
  private final Background background = new Background(getClass().getClassLoader());
  private final CompletableFuture<Integer> removed = new CompletableFuture<>();
  private final FakeClockCache<Integer, String> rig =
      new FakeClockCache<>(
          new EngineBuilder<Integer, String>()
              .background(background)
              .ttl(Duration.ofHours(1))
              .hooks(
                  new Hooks<Integer, String>() {
                    @Override
                    public void onRemoval(Integer key, String value, RemovalCause cause) {
                      removed.complete(key);
                    }
                  }));

  @AfterEach
  void close() {
    rig.engine.close();
    background.close();
  }

  private void rest() {
    rig.sweepAsTheExpiryThread();
    rig.sweepAsTheExpiryThread();
  }

  @Test
  void anEntryLeavesOnTimeFromARestingCache() throws Exception {
    rig.engine.put(1, "lasting");
    rig.engine.put(2, "brief", Duration.ofMillis(800));
    rest();

    assertThat(removed.get(30, TimeUnit.SECONDS)).isEqualTo(2);
  }

  @Test
  void aWriteEndsTheRest() throws Exception {
    rig.engine.put(1, "lasting");
    rest();

    rig.engine.put(2, "brief", Duration.ofMillis(1));

    assertThat(removed.get(30, TimeUnit.SECONDS)).isEqualTo(2);
  }

  @Test
  void neitherRestsNorTheGrowthOfTheReadLogCostAReadItsPromotion() {
    List<Integer> hottestFirst = new ArrayList<>();
    for (int key = 0; key < 101; key++) {
      rig.engine.put(key, "v");
      hottestFirst.add(0, key);
    }
    for (int reads = 1; reads < 5_000; reads += 1 + reads / 2) {
      rest();
      for (int read = 0; read < reads; read++) {
        Integer key = (reads + 7 * read) % 101;
        rig.engine.get(key);
        hottestFirst.remove(key);
        hottestFirst.add(0, key);
      }
      assertThat(rig.engine.keys()).isEqualTo(hottestFirst);
    }
    assertThat(rig.engine.stats().skippedPromotions()).isZero();
  }
}

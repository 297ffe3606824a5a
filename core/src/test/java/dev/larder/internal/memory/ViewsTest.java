package dev.larder.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import org.junit.jupiter.api.Test;

/** What happens to views and containers whose fields are closed. */
class ViewsTest {

  private static final int LARGE = 100_000;

  private final List<Class<?>> warnings = new ArrayList<>();

  private long estimate(Object value) {
    return MemoryEstimator.estimate(1, value, warnings::add);
  }

  @Test
  void aViewThatHidesItsCollectionCountsWhatItShowsAndIsReported() {
    Specimens.closedViews()
        .forEach(
            (name, view) -> {
              warnings.clear();
              estimate(view);
              assertThat(warnings).as(name).contains(view.getClass());
            });

    List<byte[]> list = Specimens.fill(new ArrayList<>(), 5, i -> new byte[LARGE]);
    assertThat(estimate(list.subList(1, 3))).isCloseTo(2 * LARGE, withinPercentage(1));
  }

  @Test
  void aMapBesideItsOwnViewsCountsOnceAndIsNotReported() {
    Map<String, byte[]> map = new HashMap<>();
    Specimens.fill(new ArrayList<>(), 1_000, i -> map.put("key " + i, new byte[1]));

    assertThat(estimate(List.of(map.keySet(), map.values(), map.entrySet(), List.of(map))))
        .isCloseTo(estimate(map), withinPercentage(1));
    assertThat(warnings).isEmpty();
  }

  @Test
  void anEntryIsReadPastTheGettersOfItsSubclass() {
    Object entry =
        new AbstractMap.SimpleEntry<>(new byte[LARGE], new byte[LARGE]) {
          @Override
          public byte[] getValue() {
            throw new AssertionError("The subclass was asked");
          }
        };

    assertThat(estimate(entry)).isCloseTo(2 * LARGE, withinPercentage(1));
    assertThat(warnings).isEmpty();
  }

  @Test
  void theWarningComesOnceForAClassAndNamesTheFixes() {
    List<String> messages = new ArrayList<>();
    Handler handler =
        new StreamHandler() {
          @Override
          public void publish(LogRecord record) {
            messages.add(record.getMessage());
          }
        };
    // No other test weighs this class.
    Object view = new WeakHashMap<>(Map.of(1, 2)).values();
    Logger logger = Logger.getLogger("dev.larder.Larder");
    logger.addHandler(handler);
    try {
      MemoryEstimator.estimate(1, view);
      MemoryEstimator.estimate(2, view);
    } finally {
      logger.removeHandler(handler);
    }

    assertThat(messages)
        .filteredOn(message -> message.contains(view.getClass().getName()))
        .singleElement()
        .asString()
        .contains("copy", "weigher", "--add-opens java.base/java.util=ALL-UNNAMED");
  }
}

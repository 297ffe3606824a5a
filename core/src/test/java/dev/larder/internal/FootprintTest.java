package dev.larder.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.advice.SizeAdvisor;
import dev.larder.internal.memory.Jol;
import dev.larder.internal.support.Background;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FootprintTest {

  /** Spring's adapter, the name, the registry and the meters take the rest of 4 KB. */
  private static final int ENGINES_SHARE = 3_600;

  @Test
  void aCacheOfOneEntryStaysSmall() {
    // Closed and without a class loader, so that the walk meets nothing that changes.
    Background background = new Background(null);
    background.close();
    Object[] caches = Stream.generate(() -> cacheOfOneEntry(background)).limit(2).toArray();

    assertThat(Jol.bytes(caches) - Jol.bytes(caches[0])).isBetween(1_000L, (long) ENGINES_SHARE);
  }

  @Test
  void aJournalCostsUnderEightBytesAnEntryAtAnySize() {
    Background background = new Background(null);
    background.close();
    EngineBuilder<Integer, String> builder = new EngineBuilder<>();
    var plain = builder.background(background).maxEntries(-1).build();
    var kept = builder.build();
    kept.inspector().keepJournal(key -> true);

    for (int size = 1; size <= 2_000; size++) {
      plain.put(size, "Dune");
      kept.put(size, "Dune");
      if (size % 200 == 0) {
        assertThat(Jol.bytes(kept) - Jol.bytes(plain)).isBetween(6L * size, 8L * size);
      }
    }
  }

  private static Object cacheOfOneEntry(Background background) {
    EngineBuilder<Integer, String> builder = new EngineBuilder<>();
    builder.background(background).observer(SizeAdvisor::new);
    var cache = builder.maxEntries(500).ttl(Duration.ofHours(1)).build();
    cache.inspector().keepJournal(key -> true);
    cache.get(1, key -> "Dune");
    cache.get(1);
    return cache;
  }
}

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

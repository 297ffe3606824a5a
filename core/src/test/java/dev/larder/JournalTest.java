package dev.larder;

import static dev.larder.internal.journal.Departure.Cause.CLEARED;
import static dev.larder.internal.journal.Departure.Cause.EVICTED;
import static dev.larder.internal.journal.Departure.Cause.EXPIRED;
import static dev.larder.internal.journal.Departure.Cause.REFUSED;
import static dev.larder.internal.journal.Departure.Cause.SIZE;
import static dev.larder.internal.journal.Departure.Cause.TAG;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.Inspector.Pending;
import dev.larder.internal.Inspector.State;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.journal.Arrival;
import dev.larder.internal.journal.Departure;
import dev.larder.internal.journal.Origin;
import dev.larder.internal.load.Fill;
import dev.larder.internal.support.Background;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JournalTest extends CacheTestBase {

  @Test
  void anEntryKnowsItsOriginAndAge() {
    Engine<String, String> cache =
        kept(
            ((EngineBuilder<String, String>) builder())
                .refreshExecutor(Runnable::run)
                .refreshAfter(MINUTE));
    cache.get("refreshed", key -> "old");
    pass(MINUTE);
    cache.get("refreshed", key -> "new");
    cache.get("loaded", key -> "value");
    cache.get("overwritten", key -> "value");
    pass(ofMillis(1_500));
    cache.put("overwritten", "other");
    pass(Duration.ofDays(400));

    Duration later = Duration.ofDays(400);
    assertThat(arrival(cache, "overwritten")).isEqualTo(new Arrival(Origin.PUT, later, true));
    assertThat(arrival(cache, "loaded"))
        .isEqualTo(new Arrival(Origin.LOAD, later.plusMillis(1_500), true));
    assertThat(arrival(cache, "refreshed").origin()).isEqualTo(Origin.REFRESH);
  }

  @Test
  void aCopyIsAsOldAsItIsKnownToBe() {
    Engine<String, String> cache = kept(builder().ttl(MINUTE).staleIfError(MINUTE));
    cache.access().beginFill("labelled").completeWithCopy("v", ofSeconds(20), MINUTE, Tags.NONE);
    cache.access().beginFill("bare").completeWithCopy("v", ofSeconds(20), null, Tags.NONE);
    cache.access().beginFill("stale").keepStale("v", ofSeconds(-7), Tags.NONE);
    cache.inspector().restoring(Duration.ofHours(3));
    cache.contents().restore("saved", "v", null, null, 0, Tags.NONE);
    passSeconds(1);

    assertThat(List.of("labelled", "bare", "stale", "saved"))
        .map(key -> arrival(cache, key))
        .containsExactly(
            new Arrival(Origin.REDIS, ofSeconds(41), true),
            new Arrival(Origin.REDIS, ofSeconds(1), false),
            new Arrival(Origin.REDIS, ofSeconds(8), false),
            new Arrival(Origin.SNAPSHOT, Duration.ofHours(3).plusSeconds(1), false));
  }

  @Test
  void agesFollowTheirEntriesWhenSlotsAreRenumbered() {
    try (Background background = new Background(null)) {
      MemoryBudget budget = new MemoryBudget(10_000, background, () -> 0);
      EngineBuilder<String, String> builder = (EngineBuilder<String, String>) builder();
      builder.budget(budget, 0).weigher((key, value) -> value.length());
      Engine<String, String> cache = kept(builder);
      for (int i = 0; i < 1_000; i++) {
        cache.put("k" + i, "v");
        passSeconds(1);
      }
      IntStream.range(0, 990).forEach(i -> cache.remove("k" + i));
      cache.put("last", "v");

      assertThat(cache.access().peekEntry("k999").slot()).isLessThan(100);
      for (int i = 990; i < 1_000; i++) {
        assertThat(arrival(cache, "k" + i).age()).isEqualTo(ofSeconds(1_000 - i));
      }
    }
  }

  @Test
  void tellsFreshFromWithheldAndStale() {
    Engine<String, String> cache = kept(builder().ttl(MINUTE).staleIfError(MINUTE));
    cache.put("a", "A");
    assertThat(cache.inspector().report("a").held().state()).isEqualTo(State.FRESH);
    cache.changes().setServing(false);
    assertThat(cache.inspector().report("a").held().state()).isEqualTo(State.WITHHELD);
    pass(MINUTE);
    assertThat(cache.inspector().report("a").held().state()).isEqualTo(State.STALE);
  }

  @Test
  void saysWhenAndWhyAKeyLeft() {
    Engine<String, String> cache = kept(weighed(3).ttl(MINUTE));
    Tags tags = Tags.of(List.of("tag"));
    cache.put("crowded", "123");
    cache.put("evicted", "1");
    cache.remove("evicted");
    cache.access().write("tagged", "1", null, tags);
    cache.access().removeTagged(tags);
    cache.put("heavy", "1234");
    cache.put("old", "1");
    pass(MINUTE);
    cache.upkeep().maintain();
    cache.put("cleared", "1");
    cache.clear();
    passSeconds(5);

    assertThat(List.of("crowded", "evicted", "tagged", "heavy", "old", "cleared"))
        .map(key -> left(cache, key).cause())
        .containsExactly(SIZE, EVICTED, TAG, REFUSED, EXPIRED, CLEARED);
    assertThat(left(cache, "evicted"))
        .isEqualTo(new Departure(ofSeconds(65), EVICTED, false, false));
    assertThat(cache.inspector().sinceClear()).isEqualTo(ofSeconds(5));
  }

  @Test
  void aKeyThatKeepsAnEntryHasNotLeft() {
    Engine<String, String> cache = kept(builder());
    cache.put("a", "first");
    cache.put("a", "second");
    cache.putIfAbsent("a", "third");

    assertThat(left(cache, "a")).isNull();
  }

  @Test
  void theHistoryIsBoundedAndAFloodOfEvictionsSparesTheRareDepartures() {
    Engine<String, String> cache = kept(builder().maxEntries(500));
    cache.put("evicted", "v");
    cache.remove("evicted");
    IntStream.range(0, 2_000).forEach(i -> cache.put("k" + i, "v"));

    assertThat(cache.inspector().keysInPassing()).hasSize(129).contains("evicted", "k1499");
    assertThat(left(cache, "k1372").cause()).isEqualTo(SIZE);
    assertThat(left(cache, "k1371")).isNull();
  }

  @Test
  void aLargeKeyIsRememberedByItsHashAlone() {
    Engine<String, String> cache = kept(builder());
    String large = "x".repeat(100);
    for (String key : List.of(large, "Aa")) {
      cache.put(key, "v");
      cache.remove(key);
    }

    assertThat(cache.inspector().keysInPassing()).containsExactly("Aa");
    assertThat(left(cache, large).byHash()).isTrue();
    assertThat(cache.inspector().departureByHashCode(large.hashCode())).isNotNull();
    assertThat(left(cache, "BB")).as("a key with the hash code of a kept one").isNull();
  }

  @Test
  void aLoadShowsOnlyWhileItRuns() {
    Engine<String, String> cache = kept(builder().ttl(MINUTE).staleWhileRevalidate(MINUTE));
    cache.put("a", "old");
    pass(MINUTE);
    // This reader is sent to reload, and the key is claimed on its behalf.
    assertThat(cache.get("a")).isNull();
    Fill<String> fill = cache.access().beginFill("a");
    passSeconds(3);
    assertThat(cache.inspector().report("a").load()).isEqualTo(new Pending(ofSeconds(3)));

    fill.fail(new IllegalStateException());
    assertThat(cache.inspector().report("a").load()).isNull();
  }

  @Test
  void findsKeysByHashCodeHoweverManyShareIt() {
    Engine<String, String> cache = kept(builder());
    List<String> keys = new ArrayList<>(List.of(""));
    for (int i = 0; i < 4; i++) {
      keys = keys.stream().flatMap(key -> List.of(key + "Aa", key + "BB").stream()).toList();
    }
    keys.forEach(key -> cache.put(key, "v"));
    cache.put("other", "v");

    assertThat(cache.inspector().keysNear(keys.get(0).hashCode())).hasSameElementsAs(keys);
  }

  @Test
  void aWalkPassesOverWhatHasLeftSinceItBegan() {
    Engine<String, String> cache = kept(builder());
    putAll(cache, "a", "b", "c", "d");
    var walk = cache.inspector().walk(false, 3);
    cache.remove("a");
    cache.put("b", "newer");

    assertThat(walk).toIterable().map(entry -> entry.value()).containsExactly("newer", "C");
  }

  @Test
  void remembersNothingUnlessAskedTo() {
    Engine<String, String> cache = build(builder());
    putAll(cache, "a", "b");
    cache.remove("b");

    assertThat(arrival(cache, "a")).isNull();
    assertThat(cache.inspector().report("b").isEmpty()).isTrue();
  }

  private Engine<String, String> kept(Larder.Builder<String, String> builder) {
    Engine<String, String> cache = build(builder);
    cache.inspector().keepJournal(key -> ((String) key).length() < 20);
    return cache;
  }

  private static Arrival arrival(Engine<String, String> cache, String key) {
    return cache.inspector().report(key).held().arrival();
  }

  private static Departure left(Engine<String, String> cache, String key) {
    return cache.inspector().report(key).left();
  }
}

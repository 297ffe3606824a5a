package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.EntryView;
import java.time.Duration;
import java.util.Random;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RestoreTest extends CacheTestBase {

  private static void copy(Engine<String, String> from, Engine<String, String> to) {
    for (EntryView<String, String> entry : from.contents().export()) {
      int frequency = from.contents().policy() == to.contents().policy() ? entry.frequency() : 0;
      if (!to.contents()
          .restore(
              entry.key(),
              entry.value(),
              entry.ttlLeft(),
              entry.idleLeft(),
              frequency,
              Tags.NONE)) {
        return;
      }
    }
  }

  private Engine<String, String> used(Policy policy) {
    var cache =
        build(weighed(200).policy(policy).ttl(Duration.ofHours(2)).timeToIdle(Duration.ofHours(1)));
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++, passSeconds(1)) {
      cache.get("k" + random.nextInt(1 + random.nextInt(300)), String::toUpperCase);
    }
    return cache;
  }

  @ParameterizedTest
  @EnumSource
  void orderDeadlinesAndFrequenciesSurviveUnderTheSamePolicy(Policy policy) {
    var saved = used(policy);
    var restored = build(weighed(200).policy(policy).timeToIdle(Duration.ofHours(1)));
    copy(saved, restored);

    assertThat(restored.contents().export()).containsExactlyElementsOf(saved.contents().export());
  }

  @ParameterizedTest
  @EnumSource
  void aSmallerCacheOfAnyPolicyKeepsTheHottest(Policy policy) {
    var saved = used(Policy.LFU);
    var restored = build(builder().maxEntries(10).policy(policy));
    removals.clear();
    copy(saved, restored);

    assertThat(restored.keys()).isEqualTo(saved.keys().subList(0, 10));
    assertThat(removals).isEmpty();
  }

  @Test
  void aRarelyUsedLeasedEntryDoesNotLowerTheCountsBehindIt() {
    var saved = build(builder().policy(Policy.LFU));
    putAll(saved, "often", "often", "often", "twice", "twice", "leased");
    saved.lease("leased");
    var restored = build(builder().policy(Policy.LFU));
    copy(saved, restored);

    assertThat(restored.contents().export()).map(EntryView::frequency).containsExactly(3, 2, 1);
  }

  @Test
  void whatIsPresentGoneOrTooHeavyIsPassedOver() {
    var cache = build(weighed(5).staleIfError(MINUTE));
    putAll(cache, "a");

    assertThat(cache.contents().restore("a", "x", null, null, 0, Tags.NONE)).isTrue();
    assertThat(cache.contents().restore("gone", "x", MINUTE.negated(), null, 0, Tags.NONE))
        .isTrue();
    assertThat(cache.contents().restore("heavy", "123456", null, null, 0, Tags.NONE)).isTrue();
    assertThat(cache.contents().restore("stale", "x", Duration.ofSeconds(-59), null, 0, Tags.NONE))
        .isTrue();
    assertThat(cache.contents().restore("last", "1234", null, null, 0, Tags.NONE)).isFalse();
    assertThat(cache.contents().export()).map(EntryView::value).containsExactly("A", "x");
    assertThat(removals).containsExactly("heavy=123456 REFUSED", "last=1234 REFUSED");
  }

  @Test
  void anExportIsNotDisturbedByLaterChanges() {
    var cache = build(weighed(100));
    putAll(cache, "a", "bb");
    long modifications = cache.contents().modifications();
    Iterable<EntryView<String, String>> export = cache.contents().export();
    cache.get("a");
    assertThat(cache.contents().modifications()).isEqualTo(modifications);
    cache.put("bb", "longer");

    assertThat(export).map(entry -> entry.value() + entry.weight()).containsExactly("BB2", "A1");
    assertThat(cache.contents().modifications()).isGreaterThan(modifications);
  }

  @Test
  void everyComingAndGoingRaisesTheModificationCount() {
    Engine<String, String> cache = build(builder());
    Runnable[] changes = {
      () -> cache.put("a", "A"),
      () -> cache.contents().restore("b", "B", null, null, 0, Tags.NONE),
      () -> cache.remove("a"),
      cache::clear
    };

    for (Runnable change : changes) {
      long before = cache.contents().modifications();
      change.run();
      assertThat(cache.contents().modifications()).isGreaterThan(before);
    }
  }

  @Test
  void aRestoredEntryLeavesWhenItsTimeIsUp() {
    Engine<String, String> cache = build(builder());
    cache.contents().restore("a", "A", MINUTE, null, 0, Tags.NONE);

    passSeconds(62);
    cache.upkeep().maintain();

    eventually(() -> assertThat(removals).containsExactly("a=A EXPIRED"));
  }

  /** What it has learnt of the traffic is not saved, so later evictions may differ. */
  @Test
  void adaptiveGetsEachEntryBackInItsQueueAndWithItsUses() {
    var saved = used(Policy.ADAPTIVE);
    var restored = build(weighed(200).policy(Policy.ADAPTIVE));
    copy(saved, restored);

    assertThat(restored.contents().export())
        .extracting(entry -> entry.key() + " " + entry.frequency())
        .containsExactlyElementsOf(
            StreamSupport.stream(saved.contents().export().spliterator(), false)
                .map(entry -> entry.key() + " " + entry.frequency())
                .toList());
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "ADAPTIVE")
  void aRestoredCacheEvictsWhatTheSavedOneWould(Policy policy) {
    var saved = used(policy);
    var restored = build(weighed(200).policy(policy));
    copy(saved, restored);

    for (int i = 0; i < 30; i++) {
      putAll(saved, "new" + i);
      putAll(restored, "new" + i);
      assertThat(restored.keys()).isEqualTo(saved.keys());
    }
  }
}

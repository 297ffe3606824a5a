package dev.larder.spring.internal.snapshot;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Lease;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.EntryView;
import dev.larder.spring.internal.registry.ManagedCache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WarmStartTest extends SnapshotScenario {

  @Test
  void valuesOrderAndCachedNullsSurvive() {
    AppRun first = start().put("a", "b", "c");
    first.books().access().write("nothing", null, null, Tags.NONE);
    first.books().get("a");
    first.stop();

    AppRun second = start();

    assertThat(second.books().keys()).containsExactly("a", "nothing", "c", "b");
    assertThat(second.books().values()).containsExactly("old a", "old c", "old b");
    assertThat(second.status()).containsEntry("restored", 4L).doesNotContainKey("problem");
    second.close();
    assertThat(start("defaults.cache-null-values=false").books().keys()).doesNotContain("nothing");
  }

  @Test
  void aSmallerBoundKeepsTheHottestByTheirWeightsOfToday() {
    start().put("a", "b", "c").stop();

    assertThat(start("defaults.max-entries=2").books().keys()).containsExactly("c", "b");
    AppRun weighted = start("defaults.max-weight=9", "defaults.weigher=length");
    assertThat(weighted.books().keys()).containsExactly("c");
    assertThat(weighted.books().weight()).isEqualTo("old c".length());
  }

  @Test
  void aRestoreUnderABudgetKeepsTheHottestThatFit() {
    start("memory-budget=1MB").put("a", "b", "c").stop();

    AppRun roomy = start("memory-budget=1MB");
    assertThat(roomy.books().keys()).containsExactly("c", "b", "a");
    long weight = roomy.books().weight();
    roomy.close();
    assertThat(start("memory-budget=" + (weight - 1) + "B").books().keys())
        .containsExactly("c", "b");
  }

  @Test
  void downtimeCountsAgainstEachEntrysOwnDeadline() {
    AppRun first = start("defaults.ttl=10m").put("early");
    advanceMinutes(5);
    first.put("late").books().put("long", "v", ofHours(1));
    first.books().put("centuries", "v", Duration.ofDays(365_000_000));
    first.stop();
    advanceMinutes(6);

    AppRun second = start("defaults.ttl=10m");

    assertThat(second.books().keys()).containsExactly("centuries", "long", "late");
    assertThat(view(second, "late").ttlLeft()).isEqualTo(ofMinutes(4));
    assertThat(view(second, "long").ttlLeft()).isEqualTo(ofMinutes(54));
  }

  @ParameterizedTest
  @CsvSource({"1h, 10m, 7", "none, 10m, 7", "10m, 1h, 7", "1h, none, 57"})
  void aChangedTtlMayShortenALifeButNotLengthenIt(String before, String after, int minutesLeft) {
    start("defaults.ttl=" + before).put("a").stop();
    advanceMinutes(3);

    assertThat(view(start("defaults.ttl=" + after), "a").ttlLeft())
        .isEqualTo(ofMinutes(minutesLeft));
  }

  @Test
  void downtimeCountsAsIdlenessAlsoForAnEntryThatWasLeased() {
    AppRun first = start("defaults.time-to-idle=10m").put("idle", "leased");
    try (Lease<Object> lease = first.books().lease("leased")) {
      assertThat(lease).isNotNull();
      advanceMinutes(4);
      first.stop();
    }
    advanceMinutes(1);

    AppRun second = start("defaults.time-to-idle=10m");

    assertThat(view(second, "idle").idleLeft()).isEqualTo(ofMinutes(5));
    assertThat(view(second, "leased").idleLeft()).isEqualTo(ofMinutes(9));
    advanceMinutes(60);
    assertThat(start().books().keys()).as("once the setting is gone").hasSize(2);
  }

  @Test
  void anEntryInItsStaleWindowCanStillStandInForAFailedLoad() {
    start("defaults.ttl=1m", "defaults.stale-if-error=1h").put("a").stop();
    advanceMinutes(30);

    AppRun second = start("defaults.ttl=1m", "defaults.stale-if-error=1h");

    assertThat(second.books().peek("a")).isNull();
    assertThat(second.books().get("a", key -> 1 / second.books().keys().size())).isEqualTo("old a");
  }

  @Test
  void frequenciesSurviveUnderTheirOwnPolicyOnly() {
    AppRun first = start("defaults.policy=lfu").put("often", "once");
    first.books().get("often");
    first.books().get("often");
    int frequency = view(first, "often").frequency();
    first.stop();

    assertThat(view(start("defaults.policy=lfu"), "often").frequency())
        .isEqualTo(frequency)
        .isGreaterThan(1);
    AppRun other = start("defaults.policy=s3-fifo");
    assertThat(view(other, "often").frequency()).isEqualTo(view(other, "once").frequency());
  }

  @ParameterizedTest
  @CsvSource({
    "0, snapshot.version=v2, 1, larder.snapshot.version",
    "1441, snapshot.interval=1m, 1, older than larder.snapshot.max-age",
    "-2, snapshot.max-age=none, 1, in the future",
    "0, snapshot.interval=1m, 2, written by the codec 'text 1'",
  })
  void aSnapshotThatDoesNotApplyGivesAColdStartAndItsReason(
      int minutes, String property, String codecVersion, String reason) {
    start().put("a").stop();
    advanceMinutes(minutes);
    text.version = codecVersion;

    AppRun second = start(property);

    assertThat(second.books().keys()).isEmpty();
    assertThat((String) second.status().get("coldStart")).contains(reason);
  }

  @Test
  void aClockSlightlyBehindLengthensNoLife() {
    start("defaults.ttl=10m").put("a").stop();
    advance(Duration.ofSeconds(-1));

    assertThat(view(start("defaults.ttl=10m"), "a").ttlLeft()).isEqualTo(ofMinutes(10));
  }

  @Test
  void afterTheClockWasSetBackOnlyEntriesWithoutADeadlineAreRestored() {
    AppRun first = start().put("lasting");
    first.books().put("brief", "v", Duration.ofSeconds(15));
    first.stop();
    advance(Duration.ofSeconds(29 - 60));

    AppRun second = start();

    assertThat(second.books().keys()).containsExactly("lasting");
    assertThat(second.problem()).contains("in the future", "the 1 entries that have a deadline");
    assertThat(start("defaults.time-to-idle=1h").books().keys()).isEmpty();
  }

  @Test
  void entriesThatCannotBeEncodedOrDecodedAreSkippedAndCounted() {
    AppRun first = start().put("a", "changed", "b");
    first.books().put("not text", 7);
    first.save();
    assertThat(first.status()).containsEntry("savedEntries", 3L).containsEntry("skipped", 1L);
    assertThat(first.problem()).contains("could not be saved: 1");
    first.close();
    text.afterDecode = value -> refuse(value.equals("old changed"));

    AppRun second = start();

    assertThat(second.books().keys()).containsExactly("b", "a");
    assertThat(second.problem()).contains("could not be restored: 1");
  }

  @Test
  void aClustersPositionIsTakenBeforeTheExportAndHandedBack() {
    List<String> events = new ArrayList<>();
    remoteChanges =
        new RemoteChanges() {
          @Override
          public String position(ManagedCache cache) {
            cache.engine().get("loaded since", key -> "v");
            return "17-0";
          }

          @Override
          public boolean catchUp(ManagedCache cache, String position) {
            events.add(position + " " + cache.engine().keys());
            cache.engine().clear();
            return false;
          }
        };
    start().stop();

    assertThat(start().status()).containsEntry("restored", 0L).containsKey("coldStart");
    assertThat(events).containsExactly("17-0 [loaded since]");
  }

  @Test
  void aRestoreThatFailsInAClusterEmptiesTheCacheAndTellsNoOtherInstance() {
    start().put("a").stop();
    List<Object> broadcast = new ArrayList<>();
    remoteChanges =
        new RemoteChanges() {
          @Override
          public String position(ManagedCache cache) {
            return null;
          }

          @Override
          public boolean catchUp(ManagedCache cache, String position) {
            cache.engine().changes().addListener(AppRun.listener(broadcast::add));
            throw new OutOfMemoryError();
          }
        };

    AppRun run = start();

    assertThat(run.books().keys()).isEmpty();
    assertThat(run.problem()).contains("starts cold");
    run.books().remove("a real change");
    assertThat(broadcast).containsExactly("a real change");
  }

  static void refuse(boolean refused) {
    if (refused) {
      throw new IllegalStateException("refused");
    }
  }

  private static EntryView<Object, Object> view(AppRun instance, String key) {
    return StreamSupport.stream(instance.books().contents().export().spliterator(), false)
        .filter(view -> view.key().equals(key))
        .findAny()
        .orElseThrow();
  }
}

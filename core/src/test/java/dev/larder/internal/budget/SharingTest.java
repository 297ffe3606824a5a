package dev.larder.internal.budget;

import static dev.larder.internal.budget.Household.ENTRY;
import static dev.larder.internal.budget.Household.fill;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.larder.Hooks;
import dev.larder.Lease;
import dev.larder.Policy;
import dev.larder.RemovalCause;
import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How room changes hands, whatever the targets are. */
class SharingTest {
  private static final int ENTRIES = 1_000;
  private static final int BYTES = ENTRIES * ENTRY;

  private final Household house = new Household(BYTES);

  @AfterEach
  void verifyAndClose() {
    house.close();
  }

  private static Hooks<Integer, Integer> onRemoval(BiConsumer<Integer, RemovalCause> hook) {
    return new Hooks<>() {
      @Override
      public void onRemoval(Integer key, Integer value, RemovalCause cause) {
        hook.accept(key, cause);
      }
    };
  }

  private static int restore(Engine<Integer, Integer> cache, int entries) {
    for (int key = 0; key < entries; key++) {
      if (!cache.contents().restore(key, ENTRY, null, null, 0, Tags.NONE)) {
        break;
      }
    }
    return (int) cache.size();
  }

  @ParameterizedTest
  @EnumSource
  void aLoneCacheFillsTheBudgetInABurst(Policy policy) {
    house.cache();
    var cache = house.cache(0, builder -> builder.policy(policy));

    fill(cache, 2 * ENTRIES);

    assertThat(cache.weight()).isEqualTo(BYTES);
  }

  @ParameterizedTest
  @EnumSource
  void aNewCacheWorksFromItsFirstWriteWhenTheBudgetIsFull(Policy policy) {
    var old = house.cache(0, builder -> builder.policy(policy));
    house.run(10, house.traffic(old, 2_000, Household.uniform(2 * ENTRIES), 1_000));
    var newcomer = house.cache(0, builder -> builder.policy(policy));

    for (int key = 0; key < 200; key++) {
      newcomer.put(key, ENTRY);
      assertThat(house.weight()).isLessThanOrEqualTo(BYTES);
    }

    assertThat(newcomer.size()).isEqualTo(200);
    assertThat(old.size()).isGreaterThan(780);
  }

  @ParameterizedTest
  @ValueSource(strings = {"evict", "replace", "expiry", "clear", "close"})
  void whatOneCacheFreesIsAnothersAtOnce(String how) {
    var giver = house.cache(0, builder -> builder.ttl(Duration.ofSeconds(1)));
    var taker = house.cache();
    fill(giver, 100);
    fill(taker, 900);

    switch (how) {
      case "evict" -> giver.remove(0);
      case "replace" -> giver.put(0, 0);
      case "expiry" -> house.run(1);
      case "clear" -> giver.clear();
      default -> giver.close();
    }
    long left = giver.weight();
    fill(taker, (int) (BYTES - left) / ENTRY);

    assertThat(left).isLessThan(100 * ENTRY);
    assertThat(taker.weight()).isEqualTo(BYTES - left);
    assertThat(taker.stats().removals(RemovalCause.SIZE)).isZero();
    assertThat(giver.stats().removals(RemovalCause.SIZE)).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {BYTES / 10, BYTES * 9 / 10, BYTES})
  void aValueLargerThanItsCachesShareIsStored(int bytes) {
    var small = house.cache();
    small.put(-1, 1);
    var busy = house.cache();
    house.run(60, house.traffic(busy, 1_000, Household.uniform(2 * ENTRIES), 1_000));

    small.put(0, bytes);

    assertThat(small.get(0)).isEqualTo(bytes);
    assertThat(house.weight()).isBetween(BYTES - 2L * ENTRY, (long) BYTES);
  }

  @Test
  void aValueLargerThanTheBudgetFlushesNothingAndKeepsNoRoom() {
    var cache = house.cache();
    var other = house.cache();
    fill(cache, 300);
    fill(other, 300);

    cache.put(-1, BYTES + 1);

    assertThat(cache.containsKey(-1)).isFalse();
    assertThat(house.weight()).isEqualTo(600 * ENTRY).isEqualTo(house.budget.used());
  }

  @Test
  void nothingTakesACachesMinimum() {
    var kept = house.cache(BYTES / 4, builder -> {});
    fill(kept, ENTRIES);
    var other = house.cache();
    house.run(60, house.traffic(other, 2_000, Household.uniform(ENTRIES), 1_000));

    other.put(-1, BYTES * 3 / 4 + 1);
    assertThat(other.containsKey(-1)).isFalse();
    other.put(-1, BYTES * 3 / 4);

    assertThat(other.containsKey(-1)).isTrue();
    assertThat(kept.weight()).isEqualTo(BYTES / 4);
  }

  @Test
  void anUnusedMinimumIsLentAndTakenBack() {
    var owner = house.cache(BYTES * 3 / 4, builder -> {});
    var other = house.cache();
    house.run(10, house.traffic(other, 2_000, Household.uniform(ENTRIES), 1_000));
    assertThat(other.size()).isEqualTo(ENTRIES);

    fill(owner, 750);

    assertThat(owner.size()).isEqualTo(750);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10 * ENTRY})
  void everyOneOfMoreTenantsThanFitWorksFromItsFirstWrite(int minBytes) {
    for (int tenant = 0; tenant < 2 * ENTRIES; tenant++) {
      var cache = house.cache(minBytes, builder -> {});
      cache.put(0, 20);
      cache.put(1, 20);
      assertThat(cache.get(1)).as("tenant %d", tenant).isEqualTo(20);
      cache.put(2, minBytes == 0 ? ENTRY : 40);
      assertThat(cache.containsKey(2)).as("tenant %d", tenant).isTrue();
    }
    assertThat(house.weight()).isBetween(BYTES * 3L / 4, (long) BYTES);
  }

  @Test
  void aLendersHooksRunOnTheWriterBeforeItReturnsAndMayCallBothCaches() {
    List<Engine<Integer, Integer>> both = new ArrayList<>();
    List<Object> heard = new ArrayList<>();
    Hooks<Integer, Integer> hooks =
        onRemoval(
            (key, cause) -> {
              both.forEach(Engine::size);
              heard.add(List.of(key, cause, Thread.currentThread()));
            });
    both.add(house.cache(0, builder -> builder.hooks(hooks)));
    both.add(house.cache());
    fill(both.get(0), ENTRIES);

    both.get(1).put(0, ENTRY);

    assertThat(heard)
        .hasSize(ENTRIES - (int) both.get(0).size())
        .startsWith(List.of(0, RemovalCause.SIZE, Thread.currentThread()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void removalsGiveTheArraysBackThoughNoWriteFollows(boolean byTag) {
    Tags most = Tags.of(List.of("most"));
    var cache = house.cache(0, builder -> builder.tagger(key -> key < 990 ? most : Tags.NONE));
    fill(cache, ENTRIES);

    if (byTag) {
      cache.access().removeTagged(most);
    } else {
      IntStream.range(0, 990).forEach(cache::remove);
    }

    assertThat(cache.keys()).hasSize(10).allMatch(key -> cache.access().peekEntry(key).slot() < 64);
  }

  @Test
  void aSweepFindsTheEntriesThatAWriteMovesBehindIt() {
    List<Engine<Integer, Integer>> self = new ArrayList<>();
    Hooks<Integer, Integer> writes =
        onRemoval(
            (key, cause) -> {
              if (cause == RemovalCause.EXPIRED) {
                self.get(0).put(-1, 1);
              }
            });
    self.add(house.cache(0, builder -> builder.ttl(Duration.ofMillis(100)).hooks(writes)));
    IntStream.range(0, 4_000).forEach(key -> self.get(0).put(key, 1));

    house.tick();

    assertThat(self.get(0).stats().removals(RemovalCause.EXPIRED)).isEqualTo(4_000);
  }

  @Test
  void aLeasedEntryOutlivesItsCachesShareAndRejoins() {
    var leased = house.cache();
    fill(leased, ENTRIES);
    var other = house.cache();

    try (Lease<Integer> lease = leased.lease(0)) {
      other.put(0, BYTES);
      assertThat(leased.keys()).containsExactly(0);
      assertThat(lease.get()).isEqualTo(ENTRY);
    }

    assertThat(leased.keys()).containsExactly(0);
    assertThat(house.weight()).isEqualTo(ENTRY);
  }

  @Test
  void restoresThatFitTogetherAreWhole() {
    assertThat(Stream.of(50, 900, 50).map(entries -> restore(house.cache(), entries)))
        .containsExactly(50, 900, 50);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5})
  void theFirstCacheRestoredDoesNotStarveTheRest(int secondsBetween) {
    var caches = Stream.generate(house::cache).limit(20).toList().subList(0, 4);

    for (var cache : caches) {
      restore(cache, 2 * ENTRIES);
      assertThat(house.weight()).isLessThanOrEqualTo(BYTES);
      house.run(secondsBetween);
    }

    for (var cache : caches) {
      assertThat(cache.size()).isBetween(200L, 300L);
      assertThat(cache.keys()).isEqualTo(IntStream.range(0, (int) cache.size()).boxed().toList());
    }
  }

  @Test
  void aSizeThatIsSetByHandStandsAndComesOutOfTheBudget() {
    var fixed = house.cache();
    var other = house.cache();
    fill(other, ENTRIES);

    fixed.resize(BYTES / 2);
    fixed.resize(BYTES / 4);
    fill(fixed, ENTRIES);
    house.run(60, house.traffic(other, 2_000, Household.uniform(ENTRIES), 1_000));

    assertThat(fixed.contents().maxWeight()).isEqualTo(BYTES / 4).isEqualTo(fixed.weight());
    assertThat(other.weight()).isEqualTo(BYTES * 3 / 4);
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, 70_001})
  void aSizeThatTheBudgetCannotGiveIsRefused(long size) {
    var cache = house.cache();
    fill(cache, 10);
    house.cache(20_000, builder -> {});
    house.cache().resize(10_000);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> cache.resize(size))
        .withMessageContaining("from 0 to 70000 bytes");
    assertThat(cache.size()).isEqualTo(10);
    assertThat(cache.contents().member().isFixed()).isFalse();
  }

  @Test
  void aClosedCacheTakesNothing() {
    var cache = house.cache();
    cache.close();

    cache.put(0, ENTRY);
    cache.resize(BYTES);
    cache.close();

    assertThat(house.budget.used()).isZero();
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "ADAPTIVE") // which shrinks every queue
  void aCacheThatHasShrunkGivesItsArraysBackAndKeepsAllElse(Policy policy) {
    var cache =
        house.cache(
            0,
            builder ->
                builder
                    .policy(policy)
                    .ttl(Duration.ofSeconds(10))
                    .tagger(key -> key < 9_990 ? Tags.NONE : Tags.of(List.of("t" + key % 2))));
    IntStream.range(0, 10_000).forEach(key -> cache.put(key, 5));
    IntStream.range(9_900, 10_000).forEach(cache::get);
    Lease<Integer> lease = cache.lease(1);
    List<Integer> before = cache.keys();

    house.cache().put(0, BYTES - 5_000);

    assertThat(cache.keys())
        .hasSizeGreaterThan(100)
        .isEqualTo(before.subList(0, (int) cache.size()));
    house.verify();
    lease.close();
    cache.access().removeTagged(Tags.of(List.of("t0")));
    assertThat(cache.keys()).contains(1, 9_988, 9_991, 9_999).doesNotContain(9_990, 9_998);
    assertThat(cache.keys())
        .allMatch(key -> cache.access().getEntry(key).slot() <= 2 * cache.size());
    house.run(10);
    assertThat(cache.size()).isZero();
  }
}

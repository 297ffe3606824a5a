package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class DisposalTest extends CacheTestBase {

  @Test
  void everyWayOutHasItsCause() {
    var cache = build(builder().maxEntries(2));
    putAll(cache, "a", "b", "c");
    cache.put("b", "B2");
    assertThat(cache.putIfAbsent("c", "C2")).isEqualTo("C");
    assertThat(cache.remove("b")).isTrue();
    assertThat(cache.remove("b")).isFalse();
    cache.clear();
    putAll(cache, "d");
    cache.close();
    putAll(cache, "e");

    assertThat(removals)
        .containsExactly(
            "a=A SIZE",
            "b=B REPLACED",
            "c=C2 REFUSED",
            "b=B2 EXPLICIT",
            "c=C EXPLICIT",
            "d=D SHUTDOWN",
            "e=E REFUSED");
  }

  @Test
  void theSameInstanceUnderItsKeyDisposesNothing() {
    var cache = build(builder());
    String value = "v";
    cache.put("a", value);
    cache.put("a", value);
    cache.putIfAbsent("a", value);

    assertThat(removals).isEmpty();
  }

  @Test
  void theSameInstanceGrownTooHeavyIsDisposedOnce() {
    var cache =
        build(this.<StringBuilder>builderOf().maxWeight(2).weigher((key, text) -> text.length()));
    StringBuilder text = new StringBuilder("1");
    cache.put("a", text);
    cache.put("a", text.append("23"));

    assertThat(removals).containsExactly("a=123 REFUSED");
  }

  @Test
  void oneObjectUnderTwoKeysIsDisposedTwice() {
    var cache = build(this.<Resource>builderOf().hooks(null).closeOnRemoval(true));
    Resource resource = new Resource();
    cache.put("a", resource);
    cache.put("b", resource);
    cache.clear();

    assertThat(resource.closed).isEqualTo(2);
  }

  @Test
  void aRefusedValueIsClosedUnlessItGoesBackToItsCaller() {
    var cache = build(this.<Resource>builderOf().maxEntries(0).closeOnRemoval(true));
    Resource put = new Resource();
    cache.put("put", put);
    Resource loaded = cache.get("loaded", key -> new Resource());

    assertThat(put.closed).isEqualTo(1);
    assertThat(loaded.closed).isZero();
    assertThat(removals).hasSize(2);
  }

  @Test
  void valuesAreNotClosedUnlessAskedFor() {
    var cache = build(this.<Resource>builderOf());
    Resource resource = new Resource();
    cache.put("a", resource);
    cache.clear();

    assertThat(resource.closed).isZero();
  }

  @Test
  void insertAndReuseHooksRunBeforeWeighingAndNotOnReads() {
    List<String> events = new ArrayList<>();
    Hooks<String, String> hooks =
        new Hooks<>() {
          @Override
          public void onInsert(String key, String value) {
            events.add("insert " + value);
          }

          @Override
          public void onReuse(String key, String value) {
            events.add("reuse " + value);
          }
        };
    var cache =
        build(
            builder()
                .hooks(hooks)
                .maxWeight(9)
                .weigher((key, value) -> events.add("weigh " + value) ? 1 : 0));
    cache.put("a", "1");
    cache.get("a");
    cache.putIfAbsent("a", "lost");
    cache.put("a", "2");

    assertThat(events).containsExactly("insert 1", "weigh 1", "reuse 2", "weigh 2");
  }

  @Test
  void failingHooksAreCountedAndStopNothing() {
    Hooks<String, AutoCloseable> hooks =
        new Hooks<>() {
          @Override
          public void onInsert(String key, AutoCloseable value) {
            throw new IllegalStateException("insert");
          }

          @Override
          public void onRemoval(String key, AutoCloseable value, RemovalCause cause) {
            throw new AssertionError("removal");
          }
        };
    var cache = build(this.<AutoCloseable>builderOf().hooks(hooks).closeOnRemoval(true));
    Resource resource = new Resource();
    cache.put(
        "a",
        () -> {
          throw new Exception("close");
        });
    cache.put("b", resource);
    assertThat(cache.size()).isEqualTo(2);
    cache.clear();

    assertThat(resource.closed).isEqualTo(1);
    assertThat(cache.stats().callbackFailures()).isEqualTo(5);
  }

  @Test
  void userCodeMayCallBackIntoTheCache() {
    AtomicReference<Larder<String, String>> self = new AtomicReference<>();
    List<Boolean> stillThere = new ArrayList<>();
    self.set(
        build(
            builder()
                .maxWeight(9)
                .weigher((key, value) -> self.get().size())
                .expiry((key, value) -> MINUTE.plusSeconds(self.get().keys().size()))
                .hooks(
                    onRemoval(
                        (key, value, cause) -> {
                          stillThere.add(self.get().containsKey(key));
                          if (cause == RemovalCause.EXPLICIT) {
                            self.get().put("after " + key, value);
                          }
                        }))));
    putAll(self.get(), "a");
    self.get().remove("a");

    assertThat(stillThere).containsExactly(false);
    assertThat(self.get().keys()).containsExactly("after a");
    assertThat(self.get().stats().callbackFailures()).isZero();
  }

  @Test
  void oneKeysValuesReachTheHookInOrderWithoutMakingWritersWait() throws Exception {
    Gate gate = new Gate();
    var cache =
        build(
            builder()
                .hooks(
                    onRemoval(
                        (key, value, cause) -> {
                          gate.pass();
                          removals.add(value);
                        })));
    cache.put("a", "1");
    var first = new Caller<>(() -> cache.remove("a"));
    gate.awaitArrival();
    cache.put("a", "2");
    cache.put("a", "3");
    cache.remove("a");
    assertThat(removals).isEmpty();
    gate.open();
    first.get();

    assertThat(removals).containsExactly("1", "2", "3");
  }

  @Test
  void afterClosingReadsMissAndLoadersStillRun() {
    var cache = build(builder());
    putAll(cache, "a");
    cache.close();
    cache.close();

    assertThat(cache.get("a")).isNull();
    assertThat(cache.get("a", key -> "again")).isEqualTo("again");
    assertThat(removals).containsExactly("a=A SHUTDOWN", "a=again REFUSED");
  }

  @Test
  void aValueThatLosesPutIfAbsentIsClosedUnlessSpringsCallerStillHasIt() {
    var cache = build(this.<Resource>builderOf().closeOnRemoval(true));
    cache.put("a", new Resource());
    Resource givenAway = new Resource();
    Resource kept = new Resource();

    cache.putIfAbsent("a", givenAway);
    cache.access().writeIfAbsent("a", kept, Tags.NONE);

    assertThat(List.of(givenAway.closed, kept.closed)).containsExactly(1, 0);
  }

  @Test
  void aPutIfAbsentThatIsOvertakenWhileItIsWeighedLosesAndIsDisposed() {
    AtomicReference<Larder<String, String>> self = new AtomicReference<>();
    Weigher<String, String> overtaking =
        (key, value) -> {
          if (value.equals("slow")) {
            self.get().put(key, "quick");
          }
          return 1;
        };
    self.set(build(builder().maxWeight(5).weigher(overtaking)));

    assertThat(self.get().putIfAbsent("a", "slow")).isEqualTo("quick");
    assertThat(removals).containsExactly("a=slow REFUSED");
  }

  @Test
  void aLoadThatIsVoidedHandsItsValueToItsCallerUnclosed() {
    Larder<String, Resource> cache = build(this.<Resource>builderOf().closeOnRemoval(true));

    Resource loaded =
        cache.get(
            "a",
            key -> {
              cache.remove(key);
              return new Resource();
            });

    assertThat(cache.stats().removals(RemovalCause.REFUSED)).isOne();
    assertThat(loaded.closed).isZero();
  }

  @Test
  void evictionsAreThoseForSizeForAgeAndByTheEvicter() {
    Engine<String, String> cache = build(builder().maxEntries(3).ttl(MINUTE).evicter(key -> true));
    putAll(cache, "a", "b", "c", "d");
    cache.lease("b").close();
    cache.remove("c");
    pass(MINUTE);
    cache.upkeep().maintain();

    assertThat(cache.stats().evictions()).isEqualTo(3);
  }
}

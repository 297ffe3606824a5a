package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LeaseTest extends CacheTestBase {

  @ParameterizedTest
  @EnumSource
  void aLeasedEntryIsOutsideTheBoundUntilItsLastRelease(Policy policy) {
    var cache = build(weighed(2).policy(policy));
    putAll(cache, "aa");
    Lease<String> lease = cache.lease("aa");
    Lease<String> shared = lease.share();
    putAll(cache, "b", "c", "d");
    lease.close();
    lease.close();

    // Under adaptive, the first to come into an empty cache is spared the trial.
    assertThat(cache.keys())
        .isEqualTo(policy == Policy.ADAPTIVE ? List.of("aa", "b", "d") : List.of("aa", "d", "c"));
    assertThat(cache.weight()).isEqualTo(2);
    assertThat(cache.stats().leasedWeight()).isEqualTo(2);
    assertThat(cache.stats().leasedEntries()).isEqualTo(1);
    shared.close();
    assertThat(cache.keys()).containsExactly("aa");
    assertThat(cache.stats().leasedEntries()).isZero();
  }

  @Test
  void aMissGivesNoLeaseAndAClosedLeaseNoValue() {
    var cache = build(builder());
    assertThat(cache.lease("a")).isNull();
    Lease<String> lease = cache.lease("a", String::toUpperCase);
    assertThat(lease.get()).isEqualTo("A");
    lease.close();

    assertThatIllegalStateException().isThrownBy(lease::get);
    assertThatIllegalStateException().isThrownBy(lease::share);
  }

  @Test
  void holdersKeepAValueThatLeavesAndItIsDisposedAtTheLastRelease() {
    var cache = build(builder().ttl(MINUTE));
    List<Lease<String>> leases =
        Stream.of("a", "b", "c", "d").map(key -> cache.lease(key, String::toUpperCase)).toList();
    cache.remove("a");
    cache.put("b", "new", Duration.ofHours(1));
    cache.put("d", leases.get(3).get(), Duration.ofHours(1));
    pass(MINUTE);
    assertThat(cache.get("c")).isNull();
    cache.close();

    assertThat(removals).containsExactly("b=new SHUTDOWN");
    assertThat(leases).map(Lease::get).containsExactly("A", "B", "C", "D");
    leases.forEach(Lease::close);
    assertThat(removals)
        .containsExactly(
            "b=new SHUTDOWN", "a=A EXPLICIT", "b=B REPLACED", "c=C EXPIRED", "d=D SHUTDOWN");
  }

  @Test
  void aLeasedValueThatIsRemovedAndPutBackIsNotClosedWhileCached() {
    var cache = build(this.<Resource>builderOf().closeOnRemoval(true));
    Lease<Resource> lease = cache.lease("a", key -> new Resource());
    Resource resource = lease.get();
    cache.remove("a");
    cache.put("a", resource);
    lease.close();
    assertThat(resource.closed).isZero();

    cache.remove("a");
    assertThat(resource.closed).isEqualTo(1);
  }

  @Test
  void aBoundOfZeroDropsAValueAtItsLastRelease() {
    var cache = build(this.<Resource>builderOf().maxEntries(0).closeOnRemoval(true));
    Lease<Resource> first = cache.lease("a", key -> new Resource());
    Lease<Resource> second = cache.lease("a", notCalled());
    Resource resource = first.get();
    first.close();
    assertThat(second.get()).isSameAs(resource);
    assertThat(resource.closed).isZero();

    second.close();
    assertThat(resource.closed).isEqualTo(1);
    assertThat(cache.stats().removals(RemovalCause.SIZE)).isEqualTo(1);
  }

  @Test
  void aReleasedEntryHeavierThanTheBoundFlushesNothing() {
    var cache = build(weighed(2));
    putAll(cache, "a");
    cache.lease("heavy", String::toUpperCase).close();

    assertThat(removals).containsExactly("heavy=HEAVY SIZE");
  }

  @Test
  void idlingStartsAtTheLastRelease() {
    var cache = build(builder().timeToIdle(MINUTE));
    putAll(cache, "a");
    Lease<String> lease = cache.lease("a");
    cache.get("a");
    passSeconds(600);
    cache.upkeep().maintain();
    lease.close();
    passSeconds(59);
    assertThat(cache.containsKey("a")).isTrue();

    passSeconds(1);
    cache.upkeep().maintain();
    assertThat(cache.size()).isZero();
  }

  @Test
  void aLeaseOnARunningLoadWaitsInGetAndOutlastsItsVoiding() throws Exception {
    var cache = build(builder());
    Gate gate = new Gate();
    new Caller<>(() -> cache.get("a", gate.loaderOf("A")));
    gate.awaitArrival();
    Lease<String> lease = cache.lease("a", notCalled());
    var holder = new Caller<>(lease::get).waiting();
    cache.remove("a");
    gate.open();

    assertThat(holder.get()).isEqualTo("A");
    Lease<String> shared = lease.share();
    lease.close();
    assertThat(removals).isEmpty();
    shared.close();
    assertThat(removals).containsExactly("a=A REFUSED");
  }

  @Test
  void aLeaseThatALoaderTakesOnItsOwnKeyIsDisposedToo() {
    var cache = build(builder());
    cache.get(
        "a",
        key -> {
          try (Lease<String> inner = cache.lease("a", same -> "inner")) {
            return "outer " + inner.get();
          }
        });

    assertThat(cache.peek("a")).isEqualTo("outer inner");
    assertThat(removals).containsExactly("a=inner REFUSED");
  }

  @Test
  void aFailedOrEmptyLoadLeavesNoLease() {
    List<String> asked = new ArrayList<>();
    var cache = build(builder().evicter(key -> !asked.add(key)));
    var failure = new IllegalStateException("down");

    assertThatThrownBy(() -> cache.lease("a", failing(failure))).isSameAs(failure);
    assertThatNullPointerException().isThrownBy(() -> cache.lease("b", key -> null));
    assertThat(asked).containsExactly("a", "b");
  }

  @Test
  void anEvicterHearsOfFirstAndLastLeasesAndDecides() {
    List<String> calls = new ArrayList<>();
    var cache = build(builder().evicter(recordingEvicter(calls)));
    for (String key : List.of("a", "b")) {
      try (Lease<String> lease = cache.lease(key, String::toUpperCase)) {
        lease.share().close();
      }
    }

    assertThat(calls).containsExactly("first a", "last a", "ask a", "first b", "last b", "ask b");
    assertThat(removals).containsExactly("a=A RELEASED");
  }

  @Test
  void callsToOneEvicterNeverOverlapAndANewLeaseOverrulesItsAnswer() throws Exception {
    Gate gate = new Gate();
    List<String> asked = new CopyOnWriteArrayList<>();
    Evicter<String> evicter =
        key -> {
          asked.add(key);
          gate.pass();
          return true;
        };
    var one = build(builder().evicter(evicter));
    var other = build(builder().evicter(evicter));
    var releasing =
        new Caller<>(Executors.callable(() -> one.lease("a", String::toUpperCase).close()));
    gate.awaitArrival();
    other.lease("b", String::toUpperCase).close();
    one.lease("a");
    assertThat(asked).containsExactly("a");
    gate.open();
    releasing.get();

    assertThat(removals).containsExactly("b=B RELEASED");
    assertThat(one.containsKey("a")).isTrue();
  }

  @Test
  void anEvicterHasHeardOfALeaseByTheTimeItIsHandedOut() {
    List<String> leased = new ArrayList<>();
    var cache = build(builder().evicter(recordingEvicter(leased)));
    putAll(cache, "a", "b", "c");

    cache.lease("a");
    assertThat(leased).containsExactly("first a");
    cache.lease("b", notCalled());
    assertThat(leased).containsExactly("first a", "first b");
    cache.prefetch("c", notCalled());
    assertThat(leased).containsExactly("first a", "first b", "first c");
  }

  @Test
  void aLeasedValueThatIsPutAgainDoesNotIdleOut() {
    Engine<String, String> cache = build(builder().timeToIdle(MINUTE));
    String value = "A";
    cache.put("a", value);

    try (Lease<String> lease = cache.lease("a")) {
      cache.put("a", value);
      passSeconds(120);

      assertThat(cache.peek("a")).isSameAs(lease.get());
    }
  }

  @Test
  void aReleasedValueAsHeavyAsTheBoundStays() {
    Larder<String, String> cache = build(weighed(3));
    cache.put("a", "AAA");

    cache.lease("a").close();

    assertThat(cache.keys()).containsExactly("a");
  }

  /** Notes each call, and evicts only "a". */
  private static Evicter<String> recordingEvicter(List<String> calls) {
    return new Evicter<>() {
      @Override
      public void onFirstLease(String key) {
        calls.add("first " + key);
      }

      @Override
      public void onLastRelease(String key) {
        calls.add("last " + key);
      }

      @Override
      public boolean shouldEvict(String key) {
        calls.add("ask " + key);
        return key.equals("a");
      }
    };
  }
}

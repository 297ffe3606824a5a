package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisTierTest.NO_LOAD;
import static dev.larder.spring.internal.redis.StaleCopiesTest.OUTAGE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.StringValue;
import java.io.IOException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.http.HttpMethod;

/** The last release and today's code, side by side in one namespace. */
class RollingDeployTest {
  private static final Supplier<Object> RELOAD = () -> "loaded again";
  private static final String ALLOWED =
      "larder.serialization.allowed-packages=dev.larder,com.google.protobuf,org.springframework.http";
  private static final String[] STALE = {
    "larder.caches.shared.stale-if-error=1h",
    "larder.caches.shared.load-timeout=1m",
    "larder.caches.shared.cluster-sync=true"
  };
  private static final List<Object> KEYS =
      List.of(
          "text",
          7L,
          UUID.fromString("0-1-2-3-4"),
          DayOfWeek.MONDAY,
          LocalDate.of(2024, 2, 29),
          List.of(1, "a"),
          new SimpleKey("a", 7),
          new Isbn("0-14"));

  @RegisterExtension final Deployment deployment = new Deployment();
  private ReleasedInstance old;
  private AppInstance today;

  record Isbn(String digits) {}

  @BeforeEach
  void start() throws Exception {
    old = new ReleasedInstance(deployment.redis, ALLOWED, "larder.caches.books.cluster=shared");
    today = deployment.start(ALLOWED);
    awaitOld();
  }

  @AfterEach
  void stop() throws IOException {
    if (old != null) {
      old.close();
    }
  }

  @Test
  void eachDropsJustTheKeysThatTheOtherEvicts() {
    old.shop().local("kept", () -> "v");
    today.shop().local("kept", () -> "v");

    for (Object key : KEYS) {
      assertEvictionArrives(key, old.shop(), today.shop());
      assertEvictionArrives(key, today.shop(), old.shop());
    }

    assertThat(old.cache("local").get("kept")).isNotNull();
    assertThat(today.local().get("kept")).isNotNull();
  }

  @Test
  void evictionsArriveUnderKeysThatTheTwoTreatDifferently() {
    List<Object> keys =
        List.of(
            StringValue.of("remembers its hash"),
            HttpMethod.GET,
            Set.of(1, 2),
            new KeysInDoubtTest.Page(1, "tea"),
            new Object());

    for (Object key : keys) {
      assertEvictionArrives(key, old.shop(), today.shop());
      assertEvictionArrives(key, today.shop(), old.shop());
    }
  }

  @Test
  void eachReadsWhatTheOtherPutsAndFollowsItsClear() {
    for (Object key : KEYS) {
      old.cache("shared").put(key, List.of("old's", key));
      await().until(() -> List.of("old's", key).equals(today.shared().get(key, Object.class)));
      // A put that crosses the other's would become an eviction.
      deployment.settle(today);
      today.shared().put(key, List.of("today's", key));
      await()
          .until(() -> List.of("today's", key).equals(old.cache("shared").get(key, Object.class)));
    }

    old.cache("shared").clear();
    await().until(() -> KEYS.stream().allMatch(key -> today.shared().get(key) == null));
    old.shop().shared("k", () -> "v");
    deployment.awaitValue("s=k");
    today.shared().clear();
    await().until(() -> old.cache("shared").get("k") == null);
  }

  @Test
  void theOldReleaseFollowsAStreamThatIsCutByItsSize() {
    old.shop().local("kept", () -> "v");
    String padding = "k".repeat(50_000);

    for (int i = 0; i < 400; i++) {
      today.local().evict(padding + i);
      if (i % 50 == 0) {
        awaitOld();
      }
    }

    assertThat(deployment.messages()).isLessThan(300);
    assertEvictionArrives("k", today.shop(), old.shop());
    assertThat(old.cache("local").get("kept")).isNotNull();
  }

  @Test
  void neitherServesWhatARestartFromABackupBringsBack() {
    today.shared().put("k", "old");
    awaitOld();
    deployment.redis.call("SAVE");
    old.cache("shared").evict("k");
    await().until(() -> today.shared().get("k") == null);

    deployment.redis.kill();
    deployment.redis.start();

    deployment.settleAfterHeartbeats(today);
    assertThat(today.shared().get("k")).isNull();
    awaitOld();
    assertThat(old.cache("shared").get("k")).isNull();
  }

  @Test
  void theOldReleaseTakesNoStaleValueForFresh() {
    AppInstance keeping = deployment.start(STALE);
    keeping.shop().shared("loaded", () -> "expired");
    keeping.shared().put("put", "expired");
    deployment.awaitValue("s=loaded");
    deployment.settle(keeping);

    for (String key : List.of("loaded", "put")) {
      deployment.keepFor("s=" + key, Duration.ofMinutes(30));
      assertThat(old.cache("shared").get(key)).isNull();
      assertThat(old.shop().shared(key, () -> "old release's")).isEqualTo("old release's");
      deployment.awaitValue("s=" + key, "old release's");
    }
  }

  @Test
  void theOldReleasesChangesReachAStaleValue() {
    AppInstance keeping = deployment.start(STALE);
    Cache theirs = old.cache("shared");
    Map<String, Runnable> ends =
        Map.of("evicted", () -> theirs.evict("evicted"), "cleared", theirs::clear);
    ends.forEach(
        (key, end) -> {
          assertServesStale(keeping, key);
          end.run();
          await().until(() -> keeping.memory("shared").access().peekEntry(key) == null);
          assertThatThrownBy(() -> keeping.shop().sharedSync(key, OUTAGE)).hasMessage("down");
        });

    assertServesStale(keeping, "replaced");
    theirs.put("replaced", "new");
    await().until(() -> keeping.memory("shared").access().peekEntry("replaced") == null);
    assertThat(keeping.shop().sharedSync("replaced", NO_LOAD)).isEqualTo("new");
  }

  @Test
  void changesWithStaleWindowsReachTheOldReleaseAndItsEntriesStillOpen() {
    AppInstance keeping = deployment.start(STALE);
    for (String key : List.of("put", "evicted")) {
      old.shop().shared(key, () -> "old release's");
      deployment.awaitValue("s=" + key);
      assertThat(keeping.shop().sharedSync(key, NO_LOAD)).isEqualTo("old release's");
    }

    keeping.shared().put("put", "new");
    keeping.shared().evict("evicted");

    await().until(() -> old.cache("shared").get("evicted") == null);
    assertThat(old.shop().shared("put", RELOAD)).isEqualTo(RELOAD.get());
  }

  @Test
  void theOldReleasesEvictionVoidsALoadThatHasTheLock() {
    AppInstance keeping = deployment.start(STALE);
    CompletableFuture<Object> slow = new CompletableFuture<>();
    CompletableFuture<Object> call = keeping.shop().sharedSyncFuture("k", () -> slow);
    await().until(() -> slow.getNumberOfDependents() > 0);
    CompletableFuture<Void> unheard = keeping.network().delayRequestsWith("XREAD");
    AppInstance other = deployment.start(STALE);

    old.cache("shared").evict("k");
    await().until(() -> deployment.entry("s=k") == null);
    deployment.settle(other);

    assertThat(other.shop().sharedSync("k", () -> "current")).isEqualTo("current");
    slow.complete("outdated");
    call.join();
    unheard.complete(null);
    deployment.settle(keeping);
    deployment.awaitValue("s=k", "current");
    assertThat(keeping.shop().sharedSync("k", NO_LOAD)).isEqualTo("current");
  }

  @Test
  void anEvictionByTagEndsWhatTheOldReleaseHoldsAndHasStored() {
    Cache theirs = old.cache("books");
    for (int round = 0; round < 2; round++) {
      long before = deployment.messages();
      theirs.put("copied", "austen/outdated");
      theirs.put("in Redis", "austen/outdated");
      await().until(() -> deployment.messages() == before + 2);
      AppInstance tagging = deployment.startBookshop();
      assertThat(tagging.books().book("copied", NO_LOAD)).isEqualTo("austen/outdated");

      // From an instance that has not made the cache, and knows nothing of its tags.
      today.manager().evictTags(List.of("austen"));
      deployment.settle(today, tagging);
      awaitOld();

      assertThat(tagging.cache("books").get("copied")).isNull();
      assertThat(theirs.get("in Redis")).isNull();
      assertThat(theirs.get("copied")).isNull();
    }
  }

  @Test
  void anEvictionByTagVoidsTheOldReleasesLoad() {
    AppInstance tagging = deployment.startBookshop();

    old.cache("books")
        .get(
            "k",
            () -> {
              tagging.books().evict("austen");
              deployment.settle(tagging);
              return "austen/outdated";
            });
    old.cache("books").evict("follows the fill on its connection");
    awaitOld();

    assertThat(tagging.cache("books").get("k")).isNull();
    assertThat(old.cache("books").get("k")).isNull();
  }

  @Test
  void theOldReleaseReadsNoTaggedEntryAndItsChangesStillEndThem() {
    AppInstance tagging = deployment.startBookshop();
    List.of("read", "evicted", "cleared").forEach(key -> tagging.books().save(key, "austen/v"));
    deployment.settle(tagging);
    Cache theirs = old.cache("books");
    assertThat(theirs.get("read")).isNull();
    tagging.books().evict("scott");
    deployment.settle(tagging);

    theirs.evict("evicted");
    await().until(() -> tagging.cache("books").get("evicted") == null);
    tagging.memory("books").changes().discard("cleared");
    assertThat(tagging.books().book("cleared", NO_LOAD)).isEqualTo("austen/v");
    theirs.clear();
    await().until(() -> tagging.cache("books").get("cleared") == null);
  }

  /** Has another instance store a value, lets it expire in Redis, and reads it during an outage. */
  private void assertServesStale(AppInstance reader, String key) {
    AppInstance writer = deployment.start(STALE);
    writer.shop().shared(key, () -> "expired");
    deployment.awaitValue("s=" + key);
    deployment.keepFor("s=" + key, Duration.ofMinutes(30));
    assertThat(reader.shop().sharedSync(key, OUTAGE)).isEqualTo("expired");
  }

  /** Waits until the old instance has read all that today's has sent. */
  private void awaitOld() {
    Cache local = old.cache("local");
    old.shop().local("marker", () -> "v");
    today.local().evict("marker");
    deployment.settle(today);
    await().until(() -> local.get("marker") == null);
  }

  private void assertEvictionArrives(Object key, Storefront sender, Storefront receiver) {
    receiver.local(key, () -> "outdated");
    receiver.shared(key, () -> "outdated");

    sender.delete(key);

    await()
        .alias("the eviction of " + key)
        .until(
            () ->
                !receiver.local(key, RELOAD).equals("outdated")
                    && !receiver.shared(key, RELOAD).equals("outdated"));
    // So that the next round starts with nothing cached.
    receiver.delete(key);
    awaitOld();
  }
}

package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Deployment.ROOT;
import static dev.larder.spring.internal.redis.Eventually.await;
import static dev.larder.spring.internal.redis.RedisTierTest.NO_LOAD;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.Fill;
import dev.larder.internal.store.ChangeListener;
import dev.larder.spring.CacheTagger;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** Evictions by tag among several instances. */
class SharedTagsTest {
  private static final String EMMA = "austen/Emma";
  private static final String IVANHOE = "scott/Ivanhoe";
  private static final String NEW = "austen/new";
  private static final Supplier<Object> RELOAD = () -> NEW;

  @RegisterExtension final Deployment deployment = new Deployment();
  private final RedisServer redis = deployment.redis;

  @Test
  void oneMessageReachesOtherInstancesAndEntriesThatOnlyRedisHolds() {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    b.books().book(1, () -> EMMA);
    b.books().book(2, () -> IVANHOE);
    b.books().untagged(3, () -> "no tags");
    b.books().review(1, () -> "five,austen/Fine");
    b.books().shelf(1, () -> EMMA);
    b.books().shelf(2, () -> IVANHOE);
    b.shop().shared("k", () -> "of a cache without tags");
    b.awaitFills();
    b.memory("reviews").resize(0);
    long before = deployment.messages();

    a.books().evict("austen");
    deployment.settle(a, b);

    assertThat(deployment.messages()).isEqualTo(before + 1);
    assertThat(b.memory("books").keys()).containsExactlyInAnyOrder(2, 3);
    assertThat(b.memory("shelves").keys()).containsExactly(2);
    assertThat(b.memory("shared").keys()).containsExactly("k");
    assertThat(a.cache("books").get(1)).isNull();
    assertThat(a.cache("reviews").get(1)).isNull();
    assertThat(a.books().book(2, NO_LOAD)).isEqualTo(IVANHOE);
    assertThat(a.books().untagged(3, NO_LOAD)).isEqualTo("no tags");
    assertThat(a.shop().shared("k", NO_LOAD)).isEqualTo("of a cache without tags");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneCacheCannotRefillAnotherInTheMiddleOfAnEviction(boolean onTheOtherInstance) {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    b.books().book(1, () -> EMMA);
    b.books().shelf(1, () -> EMMA);
    b.awaitFills();
    // Whichever is emptied first is read at once, by a method that reads the other.
    readAfterEviction(b, "books", "shelves");
    readAfterEviction(b, "shelves", "books");

    (onTheOtherInstance ? a : b).books().evict("austen");
    deployment.settle(a, b);

    assertThat(b.memory("books").values()).doesNotContain(EMMA);
    assertThat(b.memory("shelves").values()).doesNotContain(EMMA);
  }

  private static void readAfterEviction(AppInstance app, String cache, String source) {
    ChangeListener<Object, Object> reader =
        new ChangeListener<>() {
          @Override
          public void tagsRemoved(Tags tags) {
            Fill<Object> fill = app.memory(cache).access().beginFill(1);
            fill.complete(requireNonNullElse(app.memory(source).get(1), NEW), null, tags);
          }

          @Override
          public void removed(Object key) {}

          @Override
          public void cleared() {}
        };
    app.memory(cache).changes().addListener(reader);
  }

  @Test
  void anInstanceThatKnowsOfNoTaggedCacheStillEvictsForTheOthers() {
    AppInstance bare = deployment.start();
    AppInstance b = deployment.startBookshop();
    b.books().book(1, () -> EMMA);
    b.awaitFills();

    bare.manager().evictTags(List.of("austen"));
    deployment.settle(bare, b);

    assertThat(b.cache("books").get(1)).isNull();
  }

  @Test
  void namedCachesAloneLoseTheirEntries() {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    b.books().book(1, () -> EMMA);
    b.books().review(1, () -> EMMA);
    b.books().shelf(1, () -> EMMA);
    b.awaitFills();

    a.books().evictBesidesBooks("austen");
    deployment.settle(a, b);

    assertThat(b.memory("books").keys()).containsExactly(1);
    assertThat(a.books().book(1, NO_LOAD)).isEqualTo(EMMA);
    assertThat(b.cache("reviews").get(1)).isNull();
    assertThat(b.cache("shelves").get(1)).isNull();
  }

  @Test
  void aCopyKeepsItsTagsWhateverTheirText() {
    String odd = "a b\n*%41{}é\uD83D:$1\\";
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    a.books().save(1, odd + ",secret/v");
    a.books().save(2, "a,b,*/v");
    deployment.settle(a, b);
    b.books().book(1, NO_LOAD);
    b.books().book(2, NO_LOAD);

    assertThat(b.memory("books").contents().page(false, 0, 1).get(0).tags().list())
        .containsExactly(odd, "secret");
    assertThat(redis.<List<String>>call("KEYS", ROOT + "tag:*"))
        .hasSize(5)
        .allMatch(key -> key.matches(".*:tag:[0-9a-f]{40}"));
    a.books().evict(odd);
    deployment.settle(a, b);
    assertThat(b.memory("books").keys()).containsExactly(2);
  }

  @ParameterizedTest(name = "Redis has lost the recent evictions: {0}")
  @ValueSource(booleans = {false, true})
  void aLoadThatHasNotHeardOfTheEvictionLeavesNothing(boolean lost) {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    CompletableFuture<Void> unheard = deafen(b);

    b.books()
        .book(
            1,
            () -> {
              a.books().evict("austen");
              deployment.settle(a);
              redis.call("DEL", ROOT + (lost ? "evicted" : "nothing"));
              return EMMA;
            });
    b.awaitFills();

    assertThat(b.memory("books").keys()).as("before it has heard").containsExactly(1);
    assertThat(a.cache("books").get(1)).isNull();
    unheard.complete(null);
    deployment.settle(b);
    assertThat(b.cache("books").get(1)).isNull();
  }

  @Test
  void aLoadIsSharedThoughOtherTagsWereEvictedMeanwhileAndItsOwnBefore() {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();

    b.books().evict("austen");
    b.books()
        .book(
            1,
            () -> {
              a.books().evict("scott");
              deployment.settle(a, b);
              return EMMA;
            });
    b.awaitFills();

    assertThat(a.books().book(1, NO_LOAD)).isEqualTo(EMMA);
  }

  @Test
  void anEntryThatWasTaggedByOtherExpressionsEndsAtAnyEviction() {
    AppInstance before = deployment.startBookshop();
    CacheTagger tenant = cache -> List.of("acme");
    deployment.beans = context -> context.registerBean(CacheTagger.class, () -> tenant);
    AppInstance after = deployment.startBookshop();
    before.books().book("copied", () -> EMMA);
    before.awaitFills();
    assertThat(after.books().book("copied", NO_LOAD)).isEqualTo(EMMA);

    before
        .books()
        .book(
            "loading",
            () -> {
              after.books().evict("acme");
              deployment.settle(after);
              return EMMA;
            });
    before.awaitFills();

    assertThat(after.cache("books").get("copied")).isNull();
    assertThat(after.cache("books").get("loading")).isNull();
  }

  @Test
  void aDelayedPutDoesNotOutliveALaterEviction() {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    a.books().save("warm", IVANHOE);
    deployment.settle(a);
    CompletableFuture<Void> gate = a.network().delayRequestsWith("s=k");
    a.books().save("k", EMMA);
    await().until(() -> a.network().isHolding("s=k"));

    b.books().evict("austen");
    deployment.settle(b);
    gate.complete(null);
    deployment.settle(a, b);

    assertThat(a.cache("books").get("k")).isNull();
  }

  @Test
  void anEvictionWaitsOutAnOutageAndKeepsItsPlaceAmongThePuts() {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    b.books().save(1, EMMA);
    deployment.settle(a, b);
    a.cutOff();

    a.books().save(2, EMMA);
    a.books().evict("austen");
    a.books().save(3, NEW);
    assertThat(a.status("books")).containsEntry("queued", 3);
    assertThat(a.meter("books", "tags.queued")).isOne();
    a.network().mend();
    deployment.settle(a, b);

    assertThat(b.cache("books").get(1)).isNull();
    assertThat(b.cache("books").get(2)).isNull();
    assertThat(a.books().book(3, NO_LOAD)).isEqualTo(NEW);
  }

  @Test
  void aValueIsNotReadBackWhileItsEvictionIsQueued() {
    AppInstance a = deployment.startBookshop();
    a.books().save(1, EMMA);
    deployment.settle(a);
    CompletableFuture<Void> gate = a.network().delayRequestsWith("s=another");
    a.local().evict("another");
    await().until(() -> a.network().isHolding("s=another"));

    a.books().evict("austen");
    CompletableFuture<?> read = a.cache("books").retrieve(1);
    gate.complete(null);

    assertThat(read.join()).isNull();
  }

  @Test
  void aQueuedPutIsNotSentWhileItsEvictionHasYetToReachItsCache() {
    AppInstance a = deployment.startBookshop();
    a.cutOff();
    a.books().save(1, EMMA);

    Runnable over =
        a.context().getBean(ClusterFeature.class).evictingTags(Tags.of(List.of("austen")), null);
    a.network().mend();
    deployment.settle(a);
    over.run();

    assertThat(deployment.startBookshop().cache("books").get(1)).isNull();
  }

  @Test
  void aTransactionSendsItsEvictionOnlyIfItCommits() {
    AppInstance a = deployment.startBookshop("larder.transaction-aware=true");
    AppInstance b = deployment.startBookshop();
    TransactionTemplate transaction =
        new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));
    b.books().save(1, EMMA);
    b.books().save(2, IVANHOE);
    deployment.settle(a, b);

    transaction.executeWithoutResult(
        status -> {
          a.books().evict("scott");
          status.setRollbackOnly();
        });
    transaction.executeWithoutResult(
        status -> {
          a.books().evict("austen");
          assertThat(a.books().book(1, RELOAD)).as("its own read").isEqualTo(NEW);
          deployment.settle(a, b);
          assertThat(b.books().book(1, NO_LOAD)).isEqualTo(EMMA);
        });
    deployment.settle(a, b);

    assertThat(b.books().book(1, RELOAD)).isEqualTo(NEW);
    assertThat(a.books().book(2, NO_LOAD)).isEqualTo(IVANHOE);
  }

  @Test
  void anEvictionFromOneEngineIsAnnouncedToo() {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    b.books().save(1, EMMA);
    b.books().shelf(1, () -> EMMA);
    deployment.settle(a, b);

    a.memory("books").access().removeTagged(Tags.of(List.of("austen")));
    deployment.settle(a, b);

    assertThat(b.cache("books").get(1)).isNull();
    assertThat(b.memory("shelves").keys()).containsExactly(1);
  }

  @Test
  void aFullQueueBecomesAnEvictionOfEveryTag() {
    AppInstance a = deployment.startBookshop();
    AppInstance b = deployment.startBookshop();
    b.books().save(1, EMMA);
    b.shared().put("k", "v");
    deployment.settle(a, b);
    a.cutOff();

    for (int round = 0; round < 130; round++) {
      String start = "t".repeat(240) + round + "-";
      a.books().evict(IntStream.range(0, 256).mapToObj(i -> start + i).toArray(String[]::new));
    }
    a.network().mend();
    deployment.settle(a, b);

    assertThat(a.problem("books")).contains("filled their queue");
    assertThat(b.cache("books").get(1)).isNull();
    assertThat(a.shop().shared("k", NO_LOAD)).isEqualTo("v");
    b.books().book(1, RELOAD);
    b.awaitFills();
    assertThat(a.books().book(1, NO_LOAD)).isEqualTo(NEW);
  }

  @Test
  void anInstanceThatWasAwayOrDownCatchesUp(@TempDir Path directory) {
    String[] persistent = {
      "larder.caches.shelves.persistent=true", "larder.snapshot.directory=" + directory
    };
    AppInstance away = deployment.startBookshop();
    AppInstance down = deployment.startBookshop(persistent);
    for (AppInstance instance : List.of(away, down)) {
      List.of(EMMA, IVANHOE, "eliot/Romola").forEach(v -> instance.books().shelf(v, () -> v));
    }
    down.close();
    away.cutOff();

    AppInstance a = deployment.startBookshop();
    a.books().evict("austen");
    a.books().evictBesidesBooks("eliot");
    deployment.settle(a);
    away.network().mend();
    deployment.settle(away);

    assertThat(away.memory("shelves").keys()).containsExactly(IVANHOE);
    assertThat(deployment.startBookshop(persistent).memory("shelves").keys())
        .containsExactly(IVANHOE);
  }

  @Test
  void anEvictionEndsStaleValuesToo() {
    String stale = "larder.caches.books.stale-if-error=1h";
    AppInstance a = deployment.startBookshop(stale);
    AppInstance b = deployment.startBookshop(stale);
    a.books().save(1, EMMA);
    deployment.settle(a, b);
    redis.call("PEXPIRE", ROOT + "entry:books:i=1", "1800000");
    assertThat(b.books().bookSync(1, StaleCopiesTest.OUTAGE)).isEqualTo(EMMA);

    a.books().evict("austen");
    deployment.settle(a, b);

    assertThatThrownBy(() -> b.books().bookSync(1, StaleCopiesTest.OUTAGE)).hasMessage("down");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tag:*", "generations"})
  void aKeyThatRedisDropsBringsNothingBack(String dropped) {
    AppInstance a = deployment.startBookshop();
    a.books().evict("scott");
    a.books().save(1, EMMA);
    deployment.settle(a);

    redis.<List<String>>call("KEYS", ROOT + dropped).forEach(key -> redis.call("DEL", key));
    a.books().save(2, NEW);
    deployment.settle(a);
    AppInstance b = deployment.startBookshop();
    assertThat(b.books().book(2, NO_LOAD)).isEqualTo(NEW);
    a.books().evict("austen");
    a.books().save(3, NEW);
    deployment.settle(a, b);

    assertThat(b.cache("books").get(1)).isNull();
    assertThat(b.cache("books").get(2)).isNull();
    assertThat(b.books().book(3, NO_LOAD)).isEqualTo(NEW);
  }

  @Test
  void aTagsKeyLivesAsLongAsItsLongestEntryAndAnEvictionLeavesNone() {
    AppInstance a = deployment.startBookshop("larder.caches.reviews.ttl=10m");
    a.books().review(1, () -> EMMA);
    a.awaitFills();
    String tag = redis.<List<String>>call("KEYS", ROOT + "tag:*").get(0);
    assertThat(redis.<Long>call("TTL", tag)).isBetween(1L, 600L);

    a.books().book(1, () -> EMMA);
    a.awaitFills();
    a.books().review(2, () -> EMMA);
    a.awaitFills();
    assertThat(redis.<Long>call("TTL", tag)).isBetween(601L, 3600L);

    a.books().evict("austen", "never used");
    deployment.settle(a);
    assertThat(redis.<List<String>>call("KEYS", ROOT + "tag:*")).isEmpty();
    assertThat(redis.<Long>call("TTL", ROOT + "evicted")).isBetween(1L, 120L);
  }

  @Test
  void aFullRedisStillEvicts() {
    AppInstance a = deployment.startBookshop();
    a.books().save(1, EMMA);
    deployment.settle(a);

    redis.call("CONFIG", "SET", "maxmemory", "1");
    a.books().evict("austen");
    deployment.settle(a);

    assertThat(a.cache("books").get(1)).isNull();
  }

  @Test
  void theLastReleasesRightsLeaveNothingOutdatedOrEndless() {
    AppInstance a = deployment.startBookshop();
    a.books().save(1, EMMA);
    deployment.settle(a);
    redis.call("ACL", "SETUSER", "default", "-pexpire", "-hgetall");

    a.books().evict("austen");
    a.books().save(2, IVANHOE);
    deployment.settle(a);

    assertThat(a.cache("books").get(1)).isNull();
    assertThat(redis.<List<String>>call("KEYS", ROOT + "tag:*")).isEmpty();
    assertThat(a.problem("books")).contains("+hgetall");
  }

  /** Keeps the instance from reading the stream until the future is completed. */
  private static CompletableFuture<Void> deafen(AppInstance instance) {
    CompletableFuture<Void> gate = instance.network().delayRequestsWith("XREAD");
    await().until(() -> instance.network().isHolding("XREAD"));
    return gate;
  }
}

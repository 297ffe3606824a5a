package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.load.Fill;
import dev.larder.internal.store.ChangeListener;
import dev.larder.internal.store.EntryView;
import dev.larder.internal.support.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TaggedEntriesTest {
  private final List<String> removed = new ArrayList<>();
  private final AtomicLong nanos = new AtomicLong();
  private final EngineBuilder<String, String> builder =
      new EngineBuilder<String, String>()
          .timeSource(nanos::get)
          .hooks(
              new Hooks<>() {
                @Override
                public void onRemoval(String key, String value, RemovalCause cause) {
                  removed.add(value + " " + cause);
                }
              });
  private Engine<String, String> cache = builder.build();

  @AfterEach
  void isConsistent() {
    cache.upkeep().verify();
  }

  @Test
  void evictionRemovesEachEntryWithOneOfTheTagsOnce() {
    write("both", "a", "b");
    write("first", "a");
    write("other", "c");
    write("plain");

    assertThat(cache.access().removeTagged(tags("a", "b", "unheard of"))).isEqualTo(2);

    assertThat(cache.keys()).containsExactlyInAnyOrder("other", "plain");
    assertThat(removed).containsExactlyInAnyOrder("both EXPLICIT", "first EXPLICIT");
  }

  @ParameterizedTest
  @EnumSource
  void indexFollowsTheEntriesThroughAnyChange(Policy policy) {
    cache = builder.policy(policy).maxEntries(20).build();
    Map<String, Tags> written = new HashMap<>();
    SplittableRandom random = new SplittableRandom(policy.ordinal());
    for (int step = 0; step < 2_000; step++) {
      String key = "k" + random.nextInt(40);
      Tags tags = Tags.of(random.ints(random.nextInt(4), 0, 12).mapToObj(n -> "t" + n).toList());
      int choice = random.nextInt(200);
      if (choice == 0) {
        cache.clear();
      } else if (choice < 20) {
        cache.remove(key);
      } else if (choice < 30) {
        List<String> kept = cache.keys();
        kept.removeIf(each -> written.get(each).overlaps(tags));
        cache.access().removeTagged(tags);
        assertThat(cache.keys()).containsExactlyInAnyOrderElementsOf(kept);
      } else {
        cache.access().write(key, key, null, tags);
        written.put(key, tags);
      }
      for (EntryView<String, String> entry : cache.contents().export()) {
        assertThat(entry.tags()).isEqualTo(written.get(entry.key()));
      }
      cache.upkeep().verify();
    }
  }

  @Test
  void staleAndLeasedEntriesGoToo() {
    cache = builder.ttl(Duration.ofSeconds(1)).staleIfError(Duration.ofHours(1)).build();
    write("stale", "a");
    nanos.addAndGet(Duration.ofSeconds(2).toNanos());
    write("leased", "a");

    try (Lease<String> lease = cache.lease("leased")) {
      cache.access().removeTagged(tags("a"));

      assertThat(cache.size()).isZero();
      assertThat(lease.get()).isEqualTo("leased");
      assertThat(removed).containsExactly("stale EXPIRED");
    }
    assertThat(removed).containsExactly("stale EXPIRED", "leased EXPLICIT");
  }

  @Test
  void entryOfUnknownTagsGoesWithAnyEviction() {
    cache.contents().restore("old", "old", null, null, 0, Tags.UNKNOWN);
    assertThat(cache.contents().page(true, 0, 1).get(0).tags()).isEqualTo(Tags.UNKNOWN);

    assertThat(cache.access().removeTagged(Tags.NONE)).isZero();
    assertThat(cache.access().removeTagged(tags("any"))).isOne();
  }

  @Test
  void fetchIsRefusedOnlyForATagThatWasEvictedAfterItBegan() {
    Fill<String> early = cache.access().beginFill("key");
    Fill<String> unrelated = cache.access().beginFill("other");
    cache.access().removeTagged(tags("a"));
    Fill<String> late = cache.access().beginFill("key");

    assertThat(early.isValidWith(tags("a"))).isFalse();
    assertThat(early.complete("old", null, tags("a", "b"))).isFalse();
    assertThat(unrelated.complete("other", null, tags("b"))).isTrue();
    assertThat(late.complete("new", null, tags("a"))).isTrue();

    assertThat(cache.get("key")).isEqualTo("new");
    assertThat(removed).containsExactly("old REFUSED");
  }

  @Test
  void fetchThatOutlastsTheRecordOfEvictionsKeepsNoTaggedValue() {
    Fill<String> tagged = cache.access().beginFill("tagged");
    Fill<String> plain = cache.access().beginFill("plain");
    IntStream.rangeClosed(0, 10_000).forEach(n -> cache.access().removeTagged(tags("t" + n)));

    assertThat(tagged.complete("old", null, tags("t0"))).isFalse();
    assertThat(plain.complete("value", null, Tags.NONE)).isTrue();
  }

  @Timeout(30)
  @ParameterizedTest
  @CsvSource({"a, own", "b, shared"})
  void callerWhoComesAfterAnEvictionSharesALoadOnlyIfThatIsSpared(String evicted, String expected)
      throws Exception {
    AtomicReference<Fill<String>> running = new AtomicReference<>();
    CompletableFuture<String> first =
        cache
            .access()
            .loadAsync(
                "key",
                fill -> {
                  running.set(fill);
                  return new CompletableFuture<>();
                });
    cache.access().removeTagged(tags(evicted));
    FutureTask<String> second = new FutureTask<>(() -> cache.get("key", key -> "own"));
    Thread thread = new Thread(second);
    thread.start();
    while (!Task.isWaiting(thread)) {
      TimeUnit.MILLISECONDS.sleep(1);
    }

    running.get().complete("shared", null, tags("a"));

    assertThat(first).isCompletedWithValue("shared");
    assertThat(second.get()).isEqualTo(expected);
    assertThat(cache.get("key")).isEqualTo(expected);
  }

  @Test
  void futuresAndLeasesDoNotJoinALoadFromBeforeAnEviction() {
    cache = builder.tagger(key -> tags("a")).build();
    CompletableFuture<String> slow = new CompletableFuture<>();
    List<CompletableFuture<String>> early =
        List.of(cache.getAsync("future", key -> slow), cache.getAsync("lease", key -> slow));
    cache.access().removeTagged(tags("a"));

    assertThat(cache.getAsync("future", CompletableFuture::completedFuture))
        .isCompletedWithValue("future");
    try (Lease<String> lease = cache.lease("lease", key -> key)) {
      assertThat(lease.get()).isEqualTo("lease");
    }
    slow.complete("old");

    assertThat(early).allMatch(future -> future.join().equals("old"));
    assertThat(cache.values()).containsExactlyInAnyOrder("future", "lease");
  }

  @Test
  void loadFromTheMiddleOfAnEvictionIsNeitherJoinedNorStored() {
    cache = builder.tagger(key -> tags("a")).build();
    CompletableFuture<String> slow = new CompletableFuture<>();
    List<CompletableFuture<String>> loads = new ArrayList<>();
    cache
        .changes()
        .addListener(
            new ChangeListener<>() {
              @Override
              public void removed(String key) {}

              @Override
              public void cleared() {
                loads.add(cache.getAsync("key", key -> slow));
                loads.add(cache.getAsync("key", key -> CompletableFuture.completedFuture("own")));
              }
            });

    cache.access().removeTagged(tags("a"));
    slow.complete("old");

    assertThat(loads).map(CompletableFuture::join).containsExactly("old", "own");
    assertThat(cache.size()).isZero();
    assertThat(cache.get("key", key -> "new")).isEqualTo(cache.peek("key")).isEqualTo("new");
  }

  @Test
  void taggerSeesTheThreadThatAsksAndNotTheOneThatAnswers() {
    AtomicReference<String> tenant = new AtomicReference<>("acme");
    cache = builder.tagger(key -> tags(tenant.get())).build();
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<String> loaded = cache.getAsync("loaded", key -> source);
    cache.put("put", "value");
    tenant.set("other");
    source.complete("value");
    cache.put("kept", "value");

    assertThat(loaded).isCompleted();
    assertThat(cache.access().removeTagged(tags("acme"))).isEqualTo(2);
    assertThat(cache.keys()).containsExactly("kept");
  }

  @Test
  void valueThatCannotBeTaggedReachesItsCallerAndIsNotStored() {
    cache = builder.tagger(key -> tags(key.substring(10))).build();

    assertThat(cache.get("key", key -> "value")).isEqualTo("value");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cache.put("key", "value"))
        .withMessageContaining("tagging failed");
    assertThat(cache.size()).isZero();
  }

  @Test
  void limitsAreRefusedWithTheirFigures() {
    Tags most = Tags.of(IntStream.range(0, 256).mapToObj(n -> "t" + n).toList());

    assertThatIllegalArgumentException().isThrownBy(() -> tags("")).withMessageContaining("empty");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> tags("x".repeat(257)))
        .withMessage("A tag has at most 256 characters, but one has 257");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Tags.of(most.plus(tags("more")).list()))
        .withMessage("At most 256 tags are allowed at once, but there are 257");
    cache.access().write("most", "value", null, most);
    cache.access().write("more", "value", null, most.plus(tags("more")));
    assertThat(cache.keys()).containsExactly("most");
  }

  @Test
  void tagsCountTowardMemoryAndNoOtherBound() {
    write("key", "a");
    assertThat(cache.weight()).isOne();
    cache = builder.maxMemory(1 << 20).build();
    write("key");
    long plain = cache.weight();

    write("key", "a".repeat(100), "b".repeat(100));

    assertThat(cache.weight() - plain).isBetween(200L + 2 * 100, 200L + 2 * 150);
  }

  @Test
  void listenerThatKnowsNoTagsHearsOfAClear() {
    List<String> heard = new ArrayList<>();
    ChangeListener<String, String> listener =
        new ChangeListener<>() {
          @Override
          public void removed(String key) {
            heard.add(key);
          }

          @Override
          public void cleared() {
            heard.add("cleared");
          }
        };
    cache.changes().addListener(listener);

    cache.access().removeTagged(tags("absent here, but perhaps not elsewhere"));
    cache.changes().tagRemoval(tags("a"), listener).alone();
    cache.changes().discardTagged(tags("a"));

    assertThat(heard).containsExactly("cleared");
  }

  private void write(String key, String... tags) {
    cache.access().write(key, key, null, tags(tags));
  }

  private static Tags tags(String... tags) {
    return Tags.of(List.of(tags));
  }
}

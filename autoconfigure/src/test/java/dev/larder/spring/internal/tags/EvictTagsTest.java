package dev.larder.spring.internal.tags;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.spring.CacheTags;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.data.domain.PageImpl;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.IntNode;

class EvictTagsTest extends TaggedApp {
  private final List<String> removals = new ArrayList<>();
  private Runnable afterRemoval = () -> {};

  @BeforeEach
  void startWithTwoAuthors() {
    Hooks<Object, Object> hooks =
        new Hooks<>() {
          @Override
          public void onRemoval(Object key, Object value, RemovalCause cause) {
            removals.add(key + " " + cause);
            afterRemoval.run();
          }
        };
    context.registerBean("hooks", Hooks.class, () -> hooks);
    context.register(Others.class);
    start("larder.defaults.hooks=hooks", "spring.cache.cache-names=books,others");
    shelf.plain(1, () -> ANN);
    shelf.plain(2, () -> BOB);
    context.getBean(Others.class).by("ann");
  }

  static class Others {
    @Cacheable("others")
    @CacheTags("'author:' + #author")
    public String by(String author) {
      return author;
    }
  }

  @Test
  void evictsFromAllCachesAfterTheMethodAndRunsTheHooks() {
    assertThat(shelf.change("ann", this::keys)).isEqualTo(Set.of(1, 2));

    assertThat(removals).containsExactlyInAnyOrder("1 EXPLICIT", "ann EXPLICIT");
  }

  @Test
  void aHookFindsTheTagGoneFromEveryCacheAndMayLoadAgain() {
    List<Object> found = new ArrayList<>();
    afterRemoval =
        () -> {
          afterRemoval = () -> {};
          found.addAll(keys());
          found.addAll(manager.getCache("others").getNativeCache().keys());
          shelf.plain(3, () -> ANN);
        };

    manager.evictTags("author:ann");

    assertThat(found).containsExactly(2);
    assertThat(keys()).containsExactlyInAnyOrder(2, 3);
  }

  @Test
  void aMethodThatThrowsEvictsOnlyWhatItDoesBeforehand() {
    Supplier<?> failing = () -> List.of().get(0);

    assertThatThrownBy(() -> shelf.change("ann", failing)).isInstanceOf(RuntimeException.class);
    assertThat(removals).isEmpty();
    assertThatThrownBy(() -> shelf.changeOthers("ann", failing))
        .isInstanceOf(RuntimeException.class);
    assertThat(removals).containsExactly("ann EXPLICIT");
  }

  @Test
  void aFutureEvictsWhenItSucceedsEvenIfItsCallerHasGivenUp() {
    shelf.change("ann", () -> CompletableFuture.failedFuture(new IllegalStateException()));
    CompletableFuture<String> work = new CompletableFuture<>();
    ((CompletableFuture<?>) shelf.change("ann", () -> work)).cancel(false);
    assertThat(removals).isEmpty();

    work.complete("done");

    assertThat(keys()).containsExactly(2);
  }

  @Test
  void aMonoEvictsOnceBeforeItsSubscriberHasTheValue() {
    ((Mono<?>) shelf.change("ann", () -> Mono.error(new Error()))).onErrorComplete().block();
    Mono<?> mono = (Mono<?>) shelf.change("ann", () -> Mono.just("done"));
    assertThat(removals).isEmpty();

    Mono<Set<Object>> seen =
        mono.map(done -> keys()).doOnNext(keys -> shelf.plain(3, () -> ANN)).flux().next();

    assertThat(seen.block()).containsExactly(2);
    assertThat(keys()).containsExactlyInAnyOrder(2, 3);
  }

  @Test
  void aFluxEvictsAtItsEndOrWhenItIsCancelled() {
    Flux<?> flux = (Flux<?>) shelf.evictResult(null, Flux.just("key:1", "key:2"));

    flux.blockFirst();
    assertThat(keys()).containsExactly(2);
    flux.blockLast();
    assertThat(keys()).isEmpty();
  }

  @Test
  void aFailingExpressionReachesTheCallerAndSparesNoOtherTag() {
    assertThatThrownBy(() -> shelf.evictResult("x".repeat(257), Optional.of("key:1")))
        .hasMessageContainingAll("@CacheEvictTags", "TaggedShelf.evictResult(")
        .hasStackTraceContaining("at most 256 characters");

    assertThat(keys()).containsExactly(2);
  }

  @Test
  void anIterableGivesItsElementsUnlessItIsOneValue() {
    shelf.given(3, List.of(Path.of("a", "b"), IntNode.valueOf(7)), "text");
    assertThat(tagsOf(3))
        .containsExactlyInAnyOrder("key:3", "4", "7", Path.of("a", "b").toString());

    shelf.evictResult(new PageImpl<>(List.of("key:1")), (Iterable<Object>) List.of()::iterator);
    assertThat(keys()).containsExactlyInAnyOrder(2, 3);

    shelf.evictResult((Iterable<String>) List.of("key:2")::iterator, null);
    assertThat(keys()).containsExactly(3);
  }

  @Test
  void theManagerTakesAnyNumberOfTagsAndRefusesABadCallWhole() {
    List<String> tags = new ArrayList<>(List.of("author:ann"));
    IntStream.range(2, 1000).forEach(i -> tags.add(1, "key:" + i));
    List<String> withAnEmptyOne = new ArrayList<>(tags);
    withAnEmptyOne.add("");

    assertThatThrownBy(() -> manager.evictTags(withAnEmptyOne)).hasMessageContaining("empty");
    assertThatThrownBy(() -> manager.evictTags(tags, "books", "boks"))
        .hasMessageContainingAll("boks", "cache-names");
    assertThat(removals).isEmpty();

    manager.evictTags(tags, "books");
    assertThat(removals).containsExactly("1 EXPLICIT", "2 EXPLICIT");
  }
}

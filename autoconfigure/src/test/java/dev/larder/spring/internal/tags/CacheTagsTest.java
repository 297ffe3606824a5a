package dev.larder.spring.internal.tags;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spring.CacheTags;
import dev.larder.spring.internal.tags.TaggedShelf.Book;
import dev.larder.spring.internal.tags.TaggedShelf.Shape;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.logging.Handler;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;

class CacheTagsTest extends TaggedApp {

  @Test
  void everyShapeIsTaggedAndAnEvictionRemovesJustThoseWithTheTag() {
    start();
    for (Shape shape : Shape.values()) {
      shape.call(shelf, 1, () -> ANN);
      shape.call(shelf, 2, () -> BOB);
      assertThat(tagsOf(1)).as("%s", shape).containsExactly("author:ann", "key:1");

      manager.evictTags("author:ann", "unused");
      assertThat(keys()).as("%s", shape).containsExactly(2);
      books().clear();
    }
  }

  @Test
  void aNullResultKeepsTheTagsOfItsArguments() {
    start("larder.defaults.null-ttl=1m");
    for (Shape shape : Shape.values()) {
      shape.call(shelf, shape, () -> null);

      assertThat(tagsOf(shape)).containsExactly("key:" + shape);
    }
    shelf.given(1, "in a list", null);
    assertThat(tagsOf(1)).containsExactly("in a list", "key:1");
  }

  @Test
  void aValueIsNotStoredIfItsTagIsEvictedWhileItsMethodRuns() {
    start();
    for (Shape shape : Shape.values()) {
      assertThat(shape.call(shelf, 1, evicting("author:ann"))).isEqualTo(ANN);
      assertThat(keys()).as("%s", shape).isEmpty();

      shape.call(shelf, 1, evicting("author:bob"));
      assertThat(keys()).as("%s", shape).containsExactly(1);
      books().clear();
    }
  }

  @Test
  void aPutThatIsNotStoredStillEndsTheValueBeforeIt() {
    start();
    shelf.put(1, () -> BOB);

    shelf.put(1, evicting("author:ann"));

    assertThat(keys()).isEmpty();
  }

  @Test
  void tagsCompareAsText() {
    start();
    shelf.given(1, List.of(7L, new int[] {7, 8}, Optional.of(Shape.PUT), Optional.empty()), "abc");

    assertThat(tagsOf(1)).containsExactly("3", "7", "8", "PUT", "key:1");
  }

  @Test
  void anEntryWhoseTagsCannotBeWorkedOutIsNotStored() {
    start();
    List<Object> refused =
        List.of("secret".repeat(43), "", new Object(), IntStream.range(0, 256).toArray());

    ByteArrayOutputStream log = new ByteArrayOutputStream();
    Handler handler = new StreamHandler(log, new SimpleFormatter());
    Logger logger = Logger.getLogger("dev.larder.Larder");

    logger.addHandler(handler);
    refused.forEach(tags -> assertThat(shelf.given(1, tags, "value")).isEqualTo("value"));
    logger.removeHandler(handler);
    handler.close();

    assertThat(keys()).isEmpty();
    assertThat(books().getNativeCache().stats().callbackFailures()).isEqualTo(refused.size());
    assertThat(log.toString())
        .contains(
            "TaggedShelf.given(",
            "at most 256 characters",
            "not be empty",
            "Use its id",
            "At most 256 tags")
        .doesNotContain("secret");
    shelf.given(1, List.of("x".repeat(256), IntStream.range(0, 254).toArray()), "value");
    assertThat(tagsOf(1)).hasSize(256);
  }

  @Test
  void aTaggerSeesTheCallersThreadHoweverTheValueComes() {
    tagByTenant();
    start();
    for (Shape shape : Shape.values()) {
      shape.call(shelf, shape, () -> ANN);
      assertThat(tagsOf(shape)).containsExactly("acme", "author:ann", "key:" + shape);
    }
    books().put(1, "put");
    books().putIfAbsent(2, "put if absent");
    books().get(3, () -> "loaded");
    books().getNativeCache().put(4, "native");
    TENANT.set("other");
    books().put(5, "spared");
    assertThat(keys()).hasSize(Shape.values().length + 5);

    manager.evictTags("acme");

    assertThat(keys()).containsExactly(5);
  }

  @Test
  void aTaggerThatFailsStoresNothingAndIsNotAskedOnAHit() {
    tagByTenant();
    start();
    shelf.plain(1, () -> ANN);
    TENANT.remove();

    assertThat(shelf.plain(1, () -> BOB)).isEqualTo(ANN);
    assertThat(books().getNativeCache().stats().callbackFailures()).isZero();
    for (Shape shape : Shape.values()) {
      assertThat(shape.call(shelf, shape, () -> ANN)).isEqualTo(ANN);
    }
    books().put(1, BOB);
    assertThat(keys()).isEmpty();
  }

  @Test
  void aRefreshHasTheReadersTenantAndTheNewResultsTags() {
    tagByTenant();
    start("larder.defaults.ttl=1m", "larder.defaults.refresh-after=30s");
    for (Shape shape : List.of(Shape.PLAIN, Shape.SYNC, Shape.FUTURE, Shape.MONO, Shape.FLUX)) {
      shape.call(shelf, shape, () -> ANN);
      nanos.addAndGet(Duration.ofSeconds(40).toNanos());

      assertThat(shape.call(shelf, shape, () -> BOB)).isEqualTo(ANN);

      assertThat(tagsOf(shape)).containsExactly("acme", "author:bob", "key:" + shape);
    }
  }

  @Test
  void aRefreshIsNotStoredIfItsNewTagIsEvictedWhileItRuns() {
    start("larder.defaults.ttl=1m", "larder.defaults.refresh-after=30s");
    shelf.plain(1, () -> BOB);
    nanos.addAndGet(Duration.ofSeconds(40).toNanos());

    shelf.plain(1, evicting("author:ann"));

    assertThat(books().getNativeCache().stats().refreshes()).isOne();
    assertThat(books().getNativeCache().peek(1)).isNotEqualTo(ANN);
  }

  @Test
  void anEvictionEndsAStaleValueToo() {
    start("larder.defaults.ttl=1m", "larder.defaults.stale-if-error=1h");
    Supplier<Book> failing =
        () -> {
          throw new IllegalStateException("down");
        };
    shelf.plain(1, () -> ANN);
    nanos.addAndGet(Duration.ofMinutes(2).toNanos());
    assertThat(shelf.plain(1, failing)).isEqualTo(ANN);

    manager.evictTags("author:ann");

    assertThatThrownBy(() -> shelf.plain(1, failing)).hasMessage("down");
  }

  static class Reports {
    @CachePut(cacheNames = "books", key = "1")
    @CacheTags("@tenant.get()")
    public CompletableFuture<String> put(CompletableFuture<String> text) {
      return text;
    }

    @Cacheable(cacheNames = "books", key = "2")
    @CacheTags("@tenant.get()")
    public CompletableFuture<String> find(CompletableFuture<String> text) {
      return text;
    }
  }

  @Test
  void anExpressionWithoutTheResultSeesTheCallersThread() {
    context.registerBean("tenant", ThreadLocal.class, () -> TENANT);
    context.register(Reports.class);
    start();
    TENANT.set("acme");
    CompletableFuture<String> text = new CompletableFuture<>();
    var put = context.getBean(Reports.class).put(text);
    var found = context.getBean(Reports.class).find(text);

    elsewhere(() -> text.complete("report"));

    assertThat(List.of(put, found)).allMatch(CompletableFuture::isDone);
    assertThat(List.of(tagsOf(1), tagsOf(2))).containsOnly(List.of("acme"));
  }

  private Supplier<Book> evicting(String tag) {
    return () -> {
      elsewhere(() -> manager.evictTags(tag));
      return ANN;
    };
  }
}

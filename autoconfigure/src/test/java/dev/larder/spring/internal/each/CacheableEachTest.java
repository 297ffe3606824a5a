package dev.larder.spring.internal.each;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Stats;
import dev.larder.spring.CacheableEach;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.call.CachedMethods;
import dev.larder.spring.internal.each.Shelves.Book;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.support.NoOpCacheManager;

/** What one caller gets, what the method is asked, and what is stored. */
class CacheableEachTest extends EachTestBase {

  @Test
  void eachIdIsTheEntryThatCacheableUses() {
    BatchLibrary library = library();
    library.one(2);
    List<Long> request = ids(3, 2, 100, 1, 3);

    assertThat(titles(library.some(request))).isEqualTo("3@2 2@1 1@2");
    assertThat(library.one(1)).map(Book::title).hasValue("1@2");
    assertThat(titles(library.some(List.of(1L, 2L)))).isEqualTo("1@2 2@1");
    assertThat(library.some(List.of())).isEmpty();

    assertThat(request).isEqualTo(ids(3, 2, 100, 1, 3));
    assertThat(shelves.asked).containsExactly(ids(2), ids(3, 100, 1));
    assertThat(books().stats())
        .extracting(Stats::hits, Stats::misses, Stats::loads)
        .containsExactly(4L, 4L, 2L);
  }

  @Test
  void everyKindOfResultFollowsTheRequest() {
    BatchLibrary library = library();

    assertThat(library.byId(new LinkedHashSet<>(ids(1, 100, 3, 2))).keySet())
        .containsExactly(1L, 3L, 2L);
    assertThat(titles(library.set(ids(4, 1, 5)))).isEqualTo("4@2 1@1 5@2");
    assertThat(titles(library.varargs(6, 1, 7))).isEqualTo("6@3 1@1 7@3");
    assertThat(titles(library.future(ids(8, 1, 9)).join())).isEqualTo("8@4 1@1 9@4");
    assertThat(titles(library.mono(ids(10, 1, 11)).block())).isEqualTo("10@5 1@1 11@5");
    assertThat(titles(library.flux(ids(12, 1, 13, 100, 14)).collectList().block()))
        .isEqualTo("12@6 1@1 13@6 14@7");
    assertThat(library.future(ids(1, 14)).join())
        .isEqualTo(library.flux(ids(1, 14)).collectList().block());
    assertThat(shelves.asked).hasSize(7);
  }

  @Test
  void batchSizeSplitsTheMissingIds() {
    BatchLibrary library = library();
    library.one(2);

    assertThat(titles(library.inPairs(ids(1, 2, 3, 4, 5, 6)))).isEqualTo("1@2 2@1 3@2 4@3 5@3 6@4");
    assertThat(shelves.asked).containsExactly(ids(2), ids(1, 3), ids(4, 5), ids(6));
    assertThat(books().stats().loads()).isEqualTo(4);
  }

  @Test
  void noPartRunsAfterOneHasFailed() {
    BatchLibrary library = library();
    shelves.duringNextRead(() -> shelves.failNextRead(DOWN));

    assertThatThrownBy(() -> library.inPairs(ids(1, 2, 3, 4, 5))).isSameAs(DOWN);

    assertThat(shelves.asked).containsExactly(ids(1, 2), ids(3, 4));
    assertThat(books().keys()).containsExactlyInAnyOrder(1L, 2L);
  }

  @Test
  void anAbsentIdIsNotStoredButANullFromCacheableCounts() {
    BatchLibrary library = library();
    library.one(101);

    assertThat(library.some(ids(100, 101))).isEmpty();
    assertThat(library.some(ids(100, 101))).isEmpty();
    assertThat(shelves.asked).containsExactly(ids(101), ids(100), ids(100));
  }

  @Test
  void anAbsentIdIsStoredForTheNullTtl() {
    BatchLibrary library = library("null-ttl=10s");
    library.some(ids(1, 100));

    assertThat(library.one(100)).isEmpty();
    assertThat(titles(library.some(ids(1, 100)))).isEqualTo("1@1");
    pass(11);
    library.some(ids(1, 100));
    assertThat(shelves.asked).containsExactly(ids(1, 100), ids(100));
  }

  @Test
  void conditionAndUnlessHoldForEachId() {
    BatchLibrary library = library();
    library.one(2);

    assertThat(titles(library.picky(ids(1, 2, 3)))).isEqualTo("1@2 2@2 3@2");
    assertThat(titles(library.picky(ids(3, 2, 1)))).isEqualTo("3@3 2@3 1@2");
    assertThat(titles(library.picky(ids(2)))).isEqualTo("2@4");
    assertThat(library.one(2)).map(Book::title).hasValue("2@1");
  }

  @Test
  void eachElementHasItsOwnTtlAndTags() {
    BatchLibrary library = library();
    LarderCacheManager manager = context.getBean(LarderCacheManager.class);
    library.ruled(ids(5, 20, 21));

    pass(6);
    assertThat(books().keys()).containsExactlyInAnyOrder(20L, 21L);
    shelves.duringNextRead(() -> manager.evictTags("even:true"));
    assertThat(library.ruled(ids(30, 31))).hasSize(2);
    assertThat(books().keys()).containsExactlyInAnyOrder(21L, 31L);
  }

  @Test
  void theFirstCacheThatHasAnIdAnswersAndALoadFillsAll() {
    BatchLibrary library = library();
    cache("archive").put(1L, new Book(1, "archived"));
    shelves.duringNextRead(() -> cache("archive").remove(3L));

    assertThat(titles(library.archived(ids(1, 2, 3)))).isEqualTo("archived 2@1 3@1");
    assertThat(books().keys()).containsExactlyInAnyOrder(2L, 3L);
    assertThat(cache("archive").keys()).containsExactlyInAnyOrder(1L, 2L);
  }

  @Test
  void aCheckedExceptionReachesTheCallerAndStoresNothing() {
    BatchLibrary library = library();
    IOException failure = new IOException();

    assertThatThrownBy(
            () ->
                library.given(
                    ids(1),
                    () -> {
                      throw failure;
                    }))
        .isSameAs(failure);
    assertThat(books().size()).isZero();
  }

  @Test
  void nullsAndOtherIdsInAResultAreIgnored() throws Exception {
    BatchLibrary library = library();
    Book book = new Book(1, "one");

    assertThat(library.given(ids(1, 2), () -> null)).isEmpty();
    assertThat(
            library.given(ids(1, 2), () -> Stream.of(book, null, book, new Book(9, "")).toList()))
        .containsExactly(book);
    assertThat(books().keys()).containsExactly(1L);
    assertThatNullPointerException().isThrownBy(() -> library.some(null));
  }

  static class Mismatched {
    @CacheableEach(cacheNames = "books", id = "#element.length()")
    public List<String> words(List<Long> lengths, String text) {
      return List.of(text.split(" "));
    }
  }

  @Test
  void aResultThatCannotBeMatchedFailsInsteadOfLosingElements() {
    Mismatched bean = start(Mismatched.class, Caching.class);

    assertThatIllegalStateException()
        .isThrownBy(() -> bean.words(ids(3), "one"))
        .withMessageContainingAll("Mismatched.words(", "java.lang.Integer", "java.lang.Long");
    assertThatIllegalStateException()
        .isThrownBy(() -> bean.words(ids(3), "one two"))
        .withMessageContaining("Two different elements have the same id");
    assertThat(books().size()).isZero();
  }

  @Test
  void evictsEachIdOnceTheMethodHasSucceeded() {
    BatchLibrary library = library();
    library.some(ids(1, 2, 3));

    shelves.failNextRead(DOWN);
    assertThatThrownBy(() -> library.delete(ids(1, 3))).isSameAs(DOWN);
    assertThat(books().size()).isEqualTo(3);
    library.delete(ids(1, 3));
    assertThat(books().keys()).containsExactly(2L);
  }

  @Test
  void evictsEntitiesBeforeTheMethodEvenFromAnIterableOfOnePass() {
    BatchLibrary library = library();
    Stream<Book> saved = library.some(ids(1, 2, 3)).stream();

    shelves.failNextRead(DOWN);
    assertThatThrownBy(() -> library.save(saved::iterator)).isSameAs(DOWN);
    assertThat(books().keys()).containsExactly(1L);
  }

  @Test
  void evictsFromEachCacheWhenAPublisherEnds() {
    BatchLibrary library = library();
    library.archived(ids(1, 2));
    var end = shelves.holdNextRead();

    var deleted = library.deleteLater(ids(1)).toFuture();
    assertThat(books().size()).isEqualTo(2);
    end.complete(null);

    assertThat(deleted).isCompleted();
    assertThat(books().keys()).containsExactly(2L).isEqualTo(cache("archive").keys());
  }

  @Test
  void worksOnAnotherProvidersCaches() {
    context.registerBean(CacheManager.class, () -> new ConcurrentMapCacheManager());
    BatchLibrary library = library();
    library.one(2);

    assertThat(titles(library.inPairs(ids(1, 2, 3, 4)))).isEqualTo("1@2 2@1 3@2 4@3");
    library.delete(ids(2));
    assertThat(titles(library.mono(ids(1, 2, 100)).block())).isEqualTo("1@2 2@5");
    shelves.failNextRead(DOWN);
    assertThatThrownBy(() -> library.some(ids(100))).isSameAs(DOWN);
  }

  @Test
  void keepsItsOrderAndBatchSizeWithCachingTurnedOff() {
    TestPropertyValues.of("spring.cache.type=none").applyTo(context);
    context.registerBean(CacheManager.class, NoOpCacheManager::new);
    BatchLibrary library = library();

    assertThat(titles(library.inPairs(ids(1, 2, 3)))).isEqualTo("1@1 2@1 3@2");
  }

  @Test
  void theCachesAndMethodsAreKnownAtStartUp() {
    library();
    LarderCacheManager manager = context.getBean(LarderCacheManager.class);

    assertThat(manager.getCacheNames()).containsExactlyInAnyOrder("books", "archive");
    assertThat(context.getBean(CachedMethods.class).of((CacheAdapter) manager.getCache("archive")))
        .containsExactly(
            new CachedMethods.Use("BatchLibrary.archived(List)", null),
            new CachedMethods.Use("BatchLibrary.deleteLater(List)", "It only puts or evicts."));
  }
}

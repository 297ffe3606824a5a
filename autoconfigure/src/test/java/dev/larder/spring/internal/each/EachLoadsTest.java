package dev.larder.spring.internal.each;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.larder.LoadTimeoutException;
import dev.larder.Stats;
import dev.larder.internal.support.Task;
import dev.larder.spring.internal.each.Shelves.Book;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** Callers that overlap, and sources that fail, hang or are reloaded. */
class EachLoadsTest extends EachTestBase {

  /** Starts a call, and returns once it waits for another's load. */
  private static <T> FutureTask<T> waiting(Callable<T> call) {
    FutureTask<T> task = new FutureTask<>(call);
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    await()
        .atMost(Duration.ofSeconds(30))
        .pollInterval(Duration.ofMillis(1))
        .until(() -> Task.isWaiting(thread));
    return task;
  }

  @Test
  void callersOfEveryKindShareTheirCommonIds() throws Exception {
    BatchLibrary library = library();
    var end = shelves.holdNextRead();
    var first = library.mono(ids(1, 2, 100)).toFuture();

    var opposite = waiting(() -> library.some(ids(100, 3, 2, 1)));
    var single = waiting(() -> library.oneSync(2L));
    var future = library.future(ids(1, 4));
    var flux = library.flux(ids(2, 5)).collectList().toFuture();
    end.complete(null);

    assertThat(titles(first.get())).isEqualTo("1@1 2@1");
    assertThat(titles(opposite.get())).isEqualTo("3@2 2@1 1@1");
    assertThat(single.get().title()).isEqualTo("2@1");
    assertThat(titles(future.get())).isEqualTo("1@1 4@3");
    assertThat(titles(flux.get())).isEqualTo("2@1 5@4");
    assertThat(shelves.asked).containsExactly(ids(1, 2, 100), ids(3), ids(4), ids(5));
  }

  @Test
  void waitersGetACheckedExceptionAsItIs() {
    BatchLibrary library = library();
    IOException failure = new IOException();
    List<FutureTask<?>> waiters = new ArrayList<>();
    Callable<List<Book>> failing =
        () -> {
          waiters.add(waiting(() -> library.oneSync(1L)));
          waiters.add(waiting(() -> library.given(ids(1), List::of)));
          throw failure;
        };

    assertThatThrownBy(() -> library.given(ids(1, 2), failing)).isSameAs(failure);
    assertThat(waiters)
        .hasSize(2)
        .allSatisfy(waiter -> assertThatThrownBy(waiter::get).cause().isSameAs(failure));
  }

  @Test
  void anEvictVoidsOnlyItsOwnKey() {
    BatchLibrary library = library();
    var end = shelves.holdNextRead();
    var running = library.future(ids(1, 2, 3));

    library.delete(ids(2));
    assertThat(titles(library.some(ids(2)))).isEqualTo("2@3");
    library.delete(ids(3));
    end.complete(null);

    assertThat(titles(running.join())).isEqualTo("1@1 2@1 3@1");
    assertThat(titles(library.some(ids(1, 2, 3)))).isEqualTo("1@1 2@3 3@5");
  }

  @Test
  void theMethodMayCallOthersWithItsOwnIds() throws Exception {
    BatchLibrary library = library();

    List<Book> books =
        library.given(ids(1, 2), () -> List.of(library.oneSync(1L), library.some(ids(2)).get(0)));

    assertThat(titles(books)).isEqualTo("1@1 2@2");
    assertThat(library.some(ids(1, 2))).isEqualTo(books);
  }

  @Test
  void aWaitersContinuationMayAskForAnotherIdOfTheBatch() {
    BatchLibrary library = library();
    var end = shelves.holdNextRead();
    library.future(ids(1, 2));
    var chained = library.future(ids(1)).thenApply(first -> library.some(ids(2)));

    end.complete(null);

    assertThat(chained.join()).extracting(Book::id).containsExactly(2L);
  }

  @Test
  void aCancelledCallerLeavesTheLoadToOthers() {
    BatchLibrary library = library();
    var end = shelves.holdNextRead();
    var cancelled = library.mono(ids(1, 2)).subscribe();
    var other = library.future(ids(2));

    cancelled.dispose();
    end.complete(null);

    assertThat(titles(other.join())).isEqualTo("2@1");
    assertThat(books().size()).isEqualTo(2);
  }

  @Test
  void aPublisherWithoutASubscriberHoldsNobodyUp() {
    BatchLibrary library = library("load-timeout=10m");
    Mono<List<Book>> idle = library.mono(ids(1, 2, 3));

    assertThat(titles(library.some(ids(1)))).isEqualTo("1@1");
    books().remove(2L);
    pass(601);

    assertThat(titles(idle.block())).isEqualTo("1@2 2@2 3@2");
    assertThat(idle.block()).hasSize(3);
    assertThat(titles(library.some(ids(1, 2, 3)))).isEqualTo("1@1 2@3 3@2");
  }

  @Test
  void aPublisherSeesTheCallersThreadAndTheSubscribersContext() {
    BatchLibrary library = library();

    var answer = Shelves.as("north", () -> library.inContext(ids(1)));

    assertThat(titles(answer.contextWrite(context -> context.put("user", ":ann")).block().values()))
        .isEqualTo("north:ann");
  }

  @Test
  void aFailedPublisherCanBeRetried() {
    BatchLibrary library = library();
    shelves.failNextRead(DOWN);
    AtomicReference<Throwable> seen = new AtomicReference<>();

    List<Book> books = library.mono(ids(1, 2)).doOnError(seen::set).retry(1).block();

    assertThat(seen).hasValue(DOWN);
    assertThat(titles(books)).isEqualTo("1@2 2@2");
    assertThat(books().size()).isEqualTo(2);
  }

  @Test
  void oldValuesStandInIfEachMissingIdHasOne() {
    BatchLibrary library = library("ttl=1m", "stale-if-error=1h");
    library.some(ids(1, 2, 3, 4));
    pass(61);

    shelves.failNextRead(DOWN);
    assertThat(titles(library.some(ids(2, 1)))).isEqualTo("2@1 1@1");
    shelves.failNextRead(DOWN);
    assertThat(titles(library.mono(ids(3)).block())).isEqualTo("3@1");
    shelves.failNextRead(DOWN);
    assertThatThrownBy(() -> library.some(ids(4, 5))).isSameAs(DOWN);
    assertThat(books().keys()).as("fresh keys").isEmpty();
  }

  @Test
  void aListedExceptionEndsTheOldValues() {
    BatchLibrary library =
        library(
            "ttl=1m", "stale-if-error=1h", "stale-if-error-except=" + DOWN.getClass().getName());
    library.some(ids(1, 2));
    pass(61);

    shelves.failNextRead(DOWN);
    assertThatThrownBy(() -> library.some(ids(1, 2))).isSameAs(DOWN);
    assertThat(books().size()).isZero();
  }

  @Test
  void othersGetOldValuesWhileOneCallerRevalidates() {
    BatchLibrary library = library("ttl=1m", "stale-while-revalidate=1m");
    library.some(ids(1, 2));
    pass(61);
    var end = shelves.holdNextRead();
    var first = library.future(ids(1));

    assertThat(titles(library.some(ids(1, 2)))).isEqualTo("1@1 2@3");
    end.complete(null);
    assertThat(titles(first.join())).isEqualTo("1@2");
  }

  @Test
  void aSourceThatHangsTimesOutAndItsLateValuesAreStored() {
    BatchLibrary library = library("ttl=1m", "stale-if-error=1h", "load-timeout=20ms");
    library.some(ids(1));
    pass(61);
    shelves.holdNextRead();
    assertThat(titles(library.mono(ids(1)).block())).isEqualTo("1@1");

    CompletableFuture<Void> end = shelves.holdNextRead();
    assertThatThrownBy(() -> library.future(ids(2, 3)).get())
        .cause()
        .isInstanceOf(LoadTimeoutException.class);
    end.complete(null);
    assertThat(titles(library.some(ids(2, 3)))).isEqualTo("2@3 3@3");
  }

  @Test
  void theDueIdsOfACallAreReloadedTogether() {
    BatchLibrary library = library("ttl=1m", "refresh-after=30s");
    library.some(ids(1, 2, 3));
    pass(31);
    library.one(4);

    assertThat(titles(library.some(ids(3, 4, 5, 2, 1)))).isEqualTo("3@1 4@2 5@3 2@1 1@1");
    library.some(ids(1, 2, 3));
    shelves.duringNextRead(() -> books().remove(2L));
    assertThat(runReloads()).isOne();

    assertThat(shelves.asked).last().isEqualTo(ids(3, 2, 1));
    assertThat(titles(library.some(ids(1, 2, 3)))).isEqualTo("1@4 2@5 3@4");
    assertThat(books().stats().refreshes()).isOne();
  }

  @Test
  void futuresAndPublishersAreReloadedToo() {
    BatchLibrary library = library("ttl=1m", "refresh-after=30s");
    library.some(ids(1, 2, 3, 4));
    pass(31);

    library.future(ids(1));
    library.flux(ids(2, 3, 4));
    runReloads();

    assertThat(titles(library.some(ids(1, 2, 3, 4)))).isEqualTo("1@2 2@3 3@3 4@4");
  }

  @Test
  void aFailedReloadKeepsTheEntriesAndIsTriedAgain() {
    BatchLibrary library = library("ttl=1m", "refresh-after=30s");
    library.some(ids(1, 2));
    pass(31);
    library.some(ids(1, 2));
    shelves.failNextRead(DOWN);
    runReloads();

    pass(1);
    assertThat(titles(library.some(ids(1, 2)))).isEqualTo("1@1 2@1");
    runReloads();

    assertThat(titles(library.some(ids(1, 2)))).isEqualTo("1@3 2@3");
    assertThat(books().stats())
        .extracting(Stats::refreshFailures, Stats::refreshes)
        .containsExactly(1L, 1L);
  }

  @Test
  void aReloadGetsNoOldValueFromAnotherMethodAndDropsWhatIsGone() throws Exception {
    BatchLibrary library = library("ttl=1m", "refresh-after=30s");
    library.some(ids(1, 2));
    pass(31);

    library.given(ids(1, 2), () -> library.one(1).stream().toList());
    runReloads();

    assertThat(books().values()).containsExactly(new Book(1, "1@2"));
  }
}

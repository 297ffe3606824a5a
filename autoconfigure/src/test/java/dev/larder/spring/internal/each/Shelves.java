package dev.larder.spring.internal.each;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** A source that notes what it is asked. It has no book above 99, and answers highest id first. */
final class Shelves {
  static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "");

  /** A title tells the tenant and the number of the read that gave it. */
  record Book(long id, String title) {}

  final List<List<Long>> asked = new CopyOnWriteArrayList<>();

  private final AtomicReference<Runnable> duringNext = new AtomicReference<>();
  private final AtomicReference<CompletableFuture<?>> nextEnd = new AtomicReference<>();

  static <T> T as(String tenant, Supplier<T> call) {
    TENANT.set(tenant);
    try {
      return call.get();
    } finally {
      TENANT.remove();
    }
  }

  /** Runs the action inside the next read, once that has its books. */
  void duringNextRead(Runnable action) {
    duringNext.set(action);
  }

  void failNextRead(RuntimeException failure) {
    duringNextRead(
        () -> {
          throw failure;
        });
  }

  /** Returns what the next {@link #readLater} ends with. */
  CompletableFuture<Void> holdNextRead() {
    CompletableFuture<Void> end = new CompletableFuture<>();
    nextEnd.set(end);
    return end;
  }

  List<Book> read(Collection<Long> ids) {
    asked.add(new ArrayList<>(ids));
    String mark = TENANT.get() + "@" + asked.size();
    List<Book> books =
        ids.stream()
            .filter(id -> id < 100)
            .sorted(Comparator.reverseOrder())
            .map(id -> new Book(id, id + mark))
            .toList();
    Runnable action = duringNext.getAndSet(null);
    if (action != null) {
      action.run();
    }
    return books;
  }

  CompletableFuture<List<Book>> readLater(Collection<Long> ids) {
    List<Book> books = read(ids);
    CompletableFuture<?> end = nextEnd.getAndSet(null);
    return end == null ? CompletableFuture.completedFuture(books) : end.thenApply(done -> books);
  }
}

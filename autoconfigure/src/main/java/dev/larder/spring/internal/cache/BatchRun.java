package dev.larder.spring.internal.cache;

import dev.larder.internal.load.Fetch;
import dev.larder.internal.load.SourceCall;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes the steps of a {@link Miss} for many ids together: it asks the shared tier, runs the method
 * for the rest, and stores each value. Every errand has ended when the returned future has.
 *
 * <p>A long list is run in parts. They all start on one thread, which has the caller's context, so
 * those of a blocking method follow each other and the others overlap. None starts after a failure.
 */
final class BatchRun {
  private final List<Errand> errands;
  private final BatchSource source;
  private final CompletableFuture<?> wanted;

  private volatile @Nullable Throwable failure;

  BatchRun(List<Errand> errands, BatchSource source) {
    this.errands = errands;
    this.source = source;
    this.wanted = source.wanted().thenRun(() -> forEachFetch(errands, Fetch::share));
  }

  static CompletableFuture<?> allOf(Collection<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }

  /**
   * Takes the steps, and waits for the shared tier.
   *
   * @param sync whether the caller may wait for another instance's load
   */
  CompletableFuture<?> run(boolean sync) {
    try {
      BatchVisit visit = BatchVisit.of(errands, sync);
      if (visit != null) {
        visit.ask();
      }
      return runParts().whenComplete((done, thrown) -> failAll(errands, thrown));
    } catch (RuntimeException | Error thrown) {
      failAll(errands, thrown);
      throw thrown;
    }
  }

  /** As {@link #run}, without blocking. */
  CompletableFuture<?> runAsync(boolean sync) {
    BatchVisit visit = BatchVisit.of(errands, sync);
    if (visit == null) {
      return run(sync);
    }
    Executor steps = entering(errands);
    // A publisher that nobody subscribes to must hold no lock that other instances wait for.
    return wanted
        .thenCompose(now -> visit.askAsync(steps))
        .thenComposeAsync(asked -> runParts(), steps)
        .whenComplete((done, thrown) -> failAll(errands, thrown));
  }

  private CompletableFuture<?> runParts() {
    List<Errand> rest = new ArrayList<>(errands);
    rest.removeIf(errand -> errand.outcome.isDone());
    List<Supplier<CompletableFuture<?>>> parts = new ArrayList<>();
    int size = Math.min(source.batchSize(), rest.size());
    for (int from = 0; from < rest.size(); from += size) {
      List<Errand> part = rest.subList(from, Math.min(from + size, rest.size()));
      var run =
          source.prepare(part.stream().<@Nullable Object>map(each -> each.item.id()).toList());
      parts.add(() -> start(part, run));
    }
    Supplier<CompletableFuture<?>> all = () -> allOf(parts.stream().map(Supplier::get).toList());
    return wanted.isDone() ? all.get() : wanted.thenComposeAsync(now -> all.get(), entering(rest));
  }

  private CompletableFuture<?> start(
      List<Errand> part, Supplier<CompletableFuture<List<@Nullable Object>>> run) {
    if (failure != null) {
      failAll(part, failure);
      return CompletableFuture.completedFuture(null);
    }
    SourceCall call = beginCall(part);
    CompletableFuture<List<@Nullable Object>> running = run.get();
    if (!running.isDone()) {
      call.leaveThread();
    }
    return running.handle(
        (values, thrown) -> {
          call.end(thrown == null ? null : Failures.unwrap(thrown));
          if (thrown == null) {
            store(part, values);
          } else {
            failAll(part, thrown);
          }
          return null;
        });
  }

  /** One run counts as one load, unless all its ids bypass the cache. */
  private static SourceCall beginCall(List<Errand> part) {
    return part.stream()
        .map(Errand::miss)
        .filter(Objects::nonNull)
        .findFirst()
        .map(Miss::startLoad)
        .orElse(unseen -> {});
  }

  private void store(List<Errand> part, List<@Nullable Object> values) {
    forEachFetch(part, Fetch::enter);
    try {
      // All are judged first, so that an expression which fails has stored nothing.
      boolean[] kept = new boolean[part.size()];
      for (int i = 0; i < kept.length; i++) {
        kept[i] = part.get(i).keeps(values.get(i), source);
      }
      for (int i = 0; i < kept.length; i++) {
        part.get(i).store(values.get(i), kept[i]);
      }
    } catch (RuntimeException | Error thrown) {
      failAll(part, thrown);
    }
  }

  private void failAll(List<Errand> some, @Nullable Throwable thrown) {
    if (thrown != null) {
      Throwable cause = Failures.ofFuture(thrown);
      failure = cause;
      forEachFetch(some, Fetch::enter);
      some.forEach(errand -> errand.fail(cause));
    }
  }

  /** Returns what runs a step at once, as the work of the thread on which a future has ended. */
  private static Executor entering(List<Errand> some) {
    return step -> {
      forEachFetch(some, Fetch::enter);
      try {
        step.run();
      } finally {
        forEachFetch(some, Fetch::leave);
      }
    };
  }

  private static void forEachFetch(List<Errand> some, Consumer<Fetch<Object, Object>> action) {
    for (Errand errand : some) {
      Fetch<Object, Object> fetch = errand.fetch();
      if (fetch != null) {
        action.accept(fetch);
      }
    }
  }
}

package dev.larder.spring.internal.call;

import dev.larder.internal.load.SourceCall;
import dev.larder.spring.internal.cache.Failures;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One run of a method without {@code sync}, or one subscription to its publisher, as a load of each
 * cache that waits for it. Only its first end counts.
 */
final class MethodRun {
  private final List<SourceCall> calls;
  private final Consumer<Throwable> onFailure;
  private final AtomicBoolean ended = new AtomicBoolean();

  /**
   * Makes a run of calls that have begun.
   *
   * @param calls the latest first, since each may hold a scope inside that of the one before
   */
  MethodRun(List<SourceCall> calls, Consumer<Throwable> onFailure) {
    this.calls = calls;
    this.onFailure = onFailure;
  }

  /** Returns what the subscription must carry, for the innermost of the calls. */
  Map<String, Object> context() {
    return calls.isEmpty() ? Map.of() : calls.get(0).context();
  }

  /** Says that the run goes on as a future or a publisher. */
  MethodRun leaveThread() {
    calls.forEach(SourceCall::leaveThread);
    return this;
  }

  /** Says how the run ended, which is null for a result. */
  void end(@Nullable Throwable thrown) {
    Throwable failure = thrown == null ? null : Failures.unwrap(thrown);
    if (endCalls(failure) && failure != null) {
      onFailure.accept(failure);
    }
  }

  /** Says that the subscriber has left, which tells nothing about the source. */
  void cancel() {
    if (!ended.get()) {
      endCalls(new CancellationException());
    }
  }

  private boolean endCalls(@Nullable Throwable failure) {
    boolean first = !ended.getAndSet(true);
    if (first) {
      calls.forEach(call -> call.end(failure));
    }
    return first;
  }
}

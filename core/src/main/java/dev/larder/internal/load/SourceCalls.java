package dev.larder.internal.load;

import dev.larder.internal.store.Allowance;
import dev.larder.internal.store.Counters;
import dev.larder.internal.support.Clock;
import dev.larder.internal.support.FailureLog;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Counts and times the calls to a cache's source, and tells the {@link LoadWatcher} of them. */
public final class SourceCalls {
  private static final SourceCall UNWATCHED = failure -> {};

  private final Clock clock;
  private final Counters counters;
  private final Allowance allowance;
  private final FailureLog log;
  private volatile LoadWatcher watcher = LoadWatcher.NONE;

  public SourceCalls(Clock clock, Counters counters, Allowance allowance, FailureLog log) {
    this.clock = clock;
    this.counters = counters;
    this.allowance = allowance;
    this.log = log;
  }

  public void setWatcher(LoadWatcher watcher) {
    this.watcher = watcher;
  }

  public @Nullable LoadWatcher watcher() {
    return watcher;
  }

  /** Begins a call, which counts as having begun at this time. */
  SourceCall begin(long since, boolean refresh) {
    Timed call = new Timed(since, refresh);
    try {
      call.watched = watcher.begin(refresh);
    } catch (RuntimeException e) {
      report(e);
    }
    return call;
  }

  private void report(RuntimeException e) {
    log.report("observing a load failed", e);
  }

  private final class Timed implements SourceCall {
    private final long since;
    private final boolean refresh;
    SourceCall watched = UNWATCHED;

    Timed(long since, boolean refresh) {
      this.since = since;
      this.refresh = refresh;
    }

    @Override
    public Map<String, Object> context() {
      return watched.context();
    }

    @Override
    public void leaveThread() {
      try {
        watched.leaveThread();
      } catch (RuntimeException e) {
        report(e);
      }
    }

    @Override
    public void end(@Nullable Throwable failure) {
      try {
        watched.end(failure);
      } catch (RuntimeException e) {
        report(e);
      }
      long nanos = clock.now() - since;
      counters.countLoad(nanos, failure == null, refresh);
      if (failure == null) {
        allowance.loaded(nanos);
      }
    }
  }
}

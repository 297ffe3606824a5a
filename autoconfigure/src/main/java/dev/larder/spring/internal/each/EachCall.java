package dev.larder.spring.internal.each;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.larder.spring.internal.cache.BatchItem;
import dev.larder.spring.internal.cache.BatchMiss;
import dev.larder.spring.internal.cache.BatchRenewal;
import dev.larder.spring.internal.cache.Failures;
import dev.larder.spring.internal.cache.Rollbacks;
import dev.larder.spring.internal.call.Publishers;
import dev.larder.spring.internal.call.Results;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * One call to a {@code @CacheableEach} method: a caller's, or the reload of entries that are due.
 */
final class EachCall {
  private final EachMethod method;
  private final EachValues values;
  private final EachCaches caches;
  private final ProxyMethodInvocation invocation;
  private final EachRoot call;
  private final Collection<@Nullable Object> ids;

  /** A value or null for each id. The places of the missing ones are filled in on a copy. */
  private final List<@Nullable Object> hits;

  private final List<BatchItem> missing = new ArrayList<>();
  private final List<Integer> gaps = new ArrayList<>();

  /** Null unless this is a reload. */
  private @Nullable BatchRenewal renewal;

  /** One try at the missing ids. */
  private record Attempt(EachSource source, CompletableFuture<List<@Nullable Object>> loaded) {}

  EachCall(EachMethod method, EachCaches caches, ProxyMethodInvocation invocation, EachRoot call) {
    this.method = method;
    this.values = requireNonNull(method.values());
    this.caches = caches;
    this.invocation = invocation;
    this.call = call;
    this.ids =
        new LinkedHashSet<>(
            method.ids().idsIn(requireNonNull(call.args()[method.ids().position()])));
    this.hits = new ArrayList<>(ids.size());
  }

  /**
   * Returns the method's result for a caller.
   *
   * @param refresh hears of the hits that are due, if there are any
   */
  Object answer(Consumer<List<BatchItem>> refresh) throws Throwable {
    List<BatchItem> due = new ArrayList<>(0);
    for (BatchItem item : caches.itemsOf(call, ids)) {
      ValueWrapper hit = item.look();
      add(item, hit);
      if (hit != null && item.isDue()) {
        due.add(item);
      }
    }
    if (!due.isEmpty()) {
      refresh.accept(due);
    }
    return result();
  }

  /** Returns the method's result for a reload's outer advice, having replaced the entries. */
  Object reload(BatchRenewal of) throws Throwable {
    renewal = of;
    caches.itemsOf(call, ids).forEach(item -> add(item, null));
    return result();
  }

  private void add(BatchItem item, @Nullable ValueWrapper hit) {
    if (hit == null) {
      missing.add(item);
      gaps.add(hits.size());
    }
    hits.add(hit == null ? null : hit.get());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It goes to the caller.
  private Object result() throws Throwable {
    EachSource source = new EachSource(values, call, this::invoke);
    Class<?> wrapper = values.shape.wrapper();
    if (wrapper == null) {
      return answerWith(missing.isEmpty() ? List.of() : load(source));
    } else if (!values.shape.isLazy()) {
      return answerLater(start(source));
    }
    AtomicReference<Attempt> latest = new AtomicReference<>(start(source));
    return Publishers.deferred(wrapper, awaiter -> answerLater(subscribe(latest, awaiter)));
  }

  /** Further subscribers share the first one's outcome, unless that has failed. */
  private Attempt subscribe(AtomicReference<Attempt> latest, Results.Awaiter awaiter) {
    Attempt before = requireNonNull(latest.get());
    Attempt attempt =
        before.loaded().isCompletedExceptionally() ? start(before.source().again()) : before;
    latest.set(attempt);
    BatchRenewal reloading = renewal;
    attempt
        .source()
        .subscribe(
            reloading == null
                ? awaiter
                : publisher -> reloading.during(() -> awaiter.await(publisher)));
    return attempt;
  }

  private List<@Nullable Object> load(EachSource source) throws Throwable {
    List<@Nullable Object> loaded;
    try {
      loaded =
          renewal == null
              ? new BatchMiss(missing, source).load()
              : Failures.join(start(source).loaded());
    } catch (ThrowableWrapper e) {
      throw e.getOriginal();
    } catch (InterruptedException e) {
      throw new CompletionException(e);
    }
    Throwable hidden = source.thrown();
    if (hidden != null && Rollbacks.isCertain()) {
      // The caller would fail all the same, at its commit, and without learning why.
      throw hidden;
    }
    return loaded;
  }

  private Attempt start(EachSource source) {
    BatchRenewal reloading = renewal;
    if (missing.isEmpty()) {
      return new Attempt(source, completedFuture(List.of()));
    }
    return new Attempt(
        source,
        reloading == null
            ? new BatchMiss(missing, source).loadAsync()
            : reloading.during(() -> reloading.load(missing, source)));
  }

  private @Nullable Object invoke(List<@Nullable Object> some) throws Throwable {
    @Nullable Object[] arguments = method.ids().replace(call.args(), method.ids().argumentOf(some));
    // Inner aspects look for the invocation in a thread-local, and must find this one.
    Object result =
        ExposeInvocationInterceptor.INSTANCE.invoke(invocation.invocableClone(arguments));
    if (renewal != null) {
      // The arguments still belong to the reader, who may have changed them meanwhile.
      renewal.requireOwn(caches.itemsOf(call, some));
    }
    return result;
  }

  /** Returns a future of the caller's own, so that cancelling it affects no load. */
  @SuppressWarnings("FutureReturnValueIgnored") // The caller's future has the outcome.
  private CompletableFuture<@Nullable Object> answerLater(Attempt attempt) {
    CompletableFuture<@Nullable Object> answer = new CompletableFuture<>();
    attempt
        .loaded()
        .thenApply(this::answerWith)
        .whenComplete(
            (result, failure) -> {
              if (failure == null) {
                answer.complete(result);
              } else {
                answer.completeExceptionally(Failures.unwrap(failure));
              }
            });
    return answer;
  }

  private Object answerWith(List<@Nullable Object> loaded) {
    List<@Nullable Object> all = new ArrayList<>(hits);
    for (int i = 0; i < loaded.size(); i++) {
      all.set(gaps.get(i), loaded.get(i));
    }
    return values.shape.answerOf(ids, all);
  }
}

package dev.larder.spring.internal.call;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Methods of many signatures, which {@link Shapes} gives caching operations. */
interface Shop<T> {
  String none() throws IOException;

  String one(Object first) throws IOException;

  String two(Object first, Object second) throws IOException;

  String typed(String first, long second) throws IOException;

  String generic(T first) throws IOException;

  String shadowing(Object first, Object second) throws IOException;

  String varargs(Object first, Object... second) throws IOException;

  String primitives(int... first) throws IOException;

  Optional<String> optional(Object first, Object second) throws IOException;

  Object undeclaredOptional(Object first, Object second) throws IOException;

  CompletableFuture<String> future(Object first, Object second) throws IOException;

  CompletionStage<String> stage(Object first, Object second) throws IOException;

  Mono<String> mono(Object first, Object second) throws IOException;

  Flux<String> flux(Object first, Object second) throws IOException;

  /** Notes each call. Its parameters have other names than the interface's, as they may. */
  class Impl implements Shop<Object[]> {
    final List<String> log = new ArrayList<>();
    private int runs;

    private String run(Object... args) throws IOException {
      log.add("ran with " + Arrays.deepToString(args));
      return switch (++runs % 11) {
        case 3 -> null;
        case 6 -> throw new IOException("checked " + runs);
        case 9 -> throw new IllegalStateException("unchecked " + runs);
        default -> "result " + runs;
      };
    }

    private CompletableFuture<String> runAsync(Object... args) throws IOException {
      try {
        return CompletableFuture.completedFuture(run(args));
      } catch (IllegalStateException e) {
        return CompletableFuture.failedFuture(e);
      }
    }

    @Override
    public String none() throws IOException {
      return run();
    }

    @Override
    public String one(Object a) throws IOException {
      return run(a);
    }

    @Override
    public String two(Object a, Object b) throws IOException {
      return run(a, b);
    }

    @Override
    public String typed(String a, long b) throws IOException {
      return run(a, b);
    }

    @Override
    public String generic(Object[] a) throws IOException {
      return run((Object) a);
    }

    @Override
    public String shadowing(Object p1, Object a0) throws IOException {
      return run(p1, a0);
    }

    @Override
    public String varargs(Object a, Object... b) throws IOException {
      return run(a, b);
    }

    @Override
    public String primitives(int... a) throws IOException {
      return run(a);
    }

    @Override
    public Optional<String> optional(Object a, Object b) throws IOException {
      return Optional.ofNullable(run(a, b));
    }

    @Override
    public Object undeclaredOptional(Object a, Object b) throws IOException {
      return Optional.ofNullable(run(a, b));
    }

    @Override
    public CompletableFuture<String> future(Object a, Object b) throws IOException {
      return runAsync(a, b);
    }

    @Override
    public CompletionStage<String> stage(Object a, Object b) throws IOException {
      return runAsync(a, b);
    }

    @Override
    public Mono<String> mono(Object a, Object b) throws IOException {
      return Mono.fromFuture(runAsync(a, b));
    }

    @Override
    public Flux<String> flux(Object a, Object b) throws IOException {
      return Mono.fromFuture(runAsync(a, b)).flatMapMany(text -> Flux.just(text, "more"));
    }

    @Override
    public String toString() {
      return "shop";
    }
  }
}

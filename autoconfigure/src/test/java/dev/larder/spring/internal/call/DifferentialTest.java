package dev.larder.spring.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Larder;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.reactivestreams.Publisher;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.AbstractFallbackCacheOperationSource;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleCacheErrorHandler;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import reactor.core.publisher.Flux;

/**
 * Makes the same random calls through Spring's interceptor and through Larder's. Results, runs of
 * the method and of the key generator, errors, contents, order, hits and misses must all agree.
 *
 * <p>{@code -Ddifferential.seeds=100000} searches for longer.
 */
class DifferentialTest {
  private static final int SEEDS = Integer.getInteger("differential.seeds", 1_500);

  /**
   * Seeds past the usual range that draw rare cases, such as text of two classes under {@code <=}.
   */
  private static final long[] REVEALING = {2_217, 2_556};

  private static final int CALLS = 24;
  private static final List<String> CACHES = List.of("one", "two");
  private static final List<Method> METHODS =
      Stream.of(Shop.class.getMethods()).sorted(Comparator.comparing(Method::getName)).toList();

  @Test
  void larderAnswersAsSpringDoes() throws Exception {
    try (Side spring = new Side(false);
        Side larder = new Side(true)) {
      for (long seed : REVEALING) {
        compare(seed, spring, larder);
      }
      for (long seed = 0; seed < SEEDS; seed++) {
        compare(seed, spring, larder);
      }
      assertThat(larder.directHits)
          .as("direct hits, without which Spring is compared with itself")
          .isGreaterThan(SEEDS * CALLS / 8);
    }
  }

  private static void compare(long seed, Side spring, Side larder) throws Exception {
    Shapes shapes = new Shapes(seed);
    Map<String, List<CacheOperation>> operations = new HashMap<>();
    Map<Method, List<Object[]>> arguments = new HashMap<>();
    // Methods share the caches, so one can be handed what another stored.
    List<Method> methods = Stream.generate(() -> shapes.any(METHODS)).limit(2).toList();
    for (Method method : methods) {
      operations.put(method.getName(), shapes.operations());
      arguments.put(method, shapes.arguments(method));
    }
    boolean subclass = shapes.oneIn(2);
    boolean lenient = shapes.oneIn(2);
    spring.start(operations, subclass, lenient);
    larder.start(operations, subclass, lenient);
    for (int i = 0; i < CALLS; i++) {
      Method method = shapes.any(methods);
      Object[] args = shapes.any(arguments.get(method));
      List<String> expected = spring.call(method, args);
      List<String> actual = larder.call(method, args);
      if (!actual.equals(expected)) {
        assertThat(actual)
            .as("seed %d, call %d: %s%s under %s", seed, i, method, show(args), operations)
            .isEqualTo(expected);
      }
    }
  }

  /** Shows a value with its type, and without the addresses of arrays. */
  private static String show(Object value) {
    if (value instanceof Object[] array) {
      return Stream.of(array).map(DifferentialTest::show).toList().toString();
    } else if (value instanceof Collection<?> elements) {
      return value.getClass().getName() + show(elements.toArray());
    } else if (value instanceof Throwable failure) {
      return failure instanceof CompletionException
          ? show(failure.getCause())
          : failure.getClass().getName() + ": " + scrub(String.valueOf(failure.getMessage()));
    }
    return value == null
        ? "null"
        : value.getClass().getName() + scrub(Arrays.deepToString(new Object[] {value}));
  }

  private static String scrub(String text) {
    return text.indexOf('@') < 0 ? text : text.replaceAll(";@\\p{XDigit}+", "");
  }

  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class Application extends Apps.Annotated {}

  /** One application, with a new proxy and interceptor for each seed. */
  private static final class Side implements AutoCloseable {
    private final AnnotationConfigApplicationContext context =
        new AnnotationConfigApplicationContext();
    private final boolean ours;
    private Shop.Impl target;
    private CacheInterceptor interceptor;
    private Object proxy;
    private long directHits;

    Side(boolean ours) {
      this.ours = ours;
      context.register(Application.class);
      context.registerBean("generator", KeyGenerator.class, () -> this::generate);
      context.registerBean(
          "resolver",
          CacheResolver.class,
          () -> call -> List.of(manager().getCache(CACHES.get(call.getArgs().length % 2))));
      context.refresh();
    }

    private CacheManager manager() {
      return context.getBean(CacheManager.class);
    }

    private Object generate(Object bean, Method method, Object... args) {
      target.log.add("generated for " + bean + method + show(args));
      return args.length == 0 ? method.getName() : args[0];
    }

    void start(Map<String, List<CacheOperation>> operations, boolean subclass, boolean lenient) {
      CACHES.forEach(name -> manager().getCache(name).clear());
      target = new Shop.Impl();
      interceptor = new CacheInterceptor();
      interceptor.setBeanFactory(context.getBeanFactory());
      interceptor.setErrorHandler(new Errors(lenient));
      interceptor.setCacheOperationSource(new ByName(operations));
      if (ours) {
        interceptor = new LarderInterceptor(interceptor, context.getBeanFactory());
      }
      interceptor.afterSingletonsInstantiated();
      ProxyFactory factory = new ProxyFactory(target);
      factory.setProxyTargetClass(subclass);
      factory.addAdvice(interceptor);
      proxy = factory.getProxy();
    }

    /** Makes a call, and returns all that could be seen of it. */
    List<String> call(Method method, Object[] args) throws Exception {
      target.log.clear();
      long hitsBefore = Apps.cache(context, "one").stats().hits();
      List<String> seen = new ArrayList<>();
      try {
        seen.add(settle(method.invoke(proxy, args.clone())));
      } catch (InvocationTargetException e) {
        seen.add("threw " + show(e.getCause()));
      }
      target.log.forEach(line -> seen.add(scrub(line)));
      for (String name : CACHES) {
        Larder<Object, Object> cache = Apps.cache(context, name);
        seen.add(cache.stats().hits() + " hits, " + cache.stats().misses() + " misses");
        cache.keys().forEach(key -> seen.add(show(key) + " = " + show(cache.peek(key))));
      }
      if (hasShortcut(method)) {
        directHits += Apps.cache(context, "one").stats().hits() - hitsBefore;
      }
      return seen;
    }

    private boolean hasShortcut(Method method) {
      return interceptor instanceof LarderInterceptor larder
          && larder.plans().all().stream()
              .anyMatch(
                  plan ->
                      plan.method().getName().equals(method.getName()) && plan.shortcut() != null);
    }

    private static String settle(Object result) {
      try {
        if (result instanceof CompletionStage<?> stage) {
          return "future " + outcome(stage.toCompletableFuture());
        } else if (result instanceof Publisher<?> publisher) {
          return "emitted " + outcome(Flux.from(publisher).collectList().toFuture());
        }
        return show(result);
      } catch (CompletionException e) {
        return "failed " + show(e);
      }
    }

    /** All runs on one thread. Spring never ends a {@code Flux} whose put or evict throws. */
    private static String outcome(CompletableFuture<?> future) {
      return future.isDone() ? show(future.join()) : "nothing, ever";
    }

    @Override
    public void close() {
      context.close();
    }

    private final class Errors extends SimpleCacheErrorHandler {
      private final boolean lenient;

      Errors(boolean lenient) {
        this.lenient = lenient;
      }

      @Override
      public void handleCacheGetError(RuntimeException e, Cache cache, Object key) {
        handle("get", e, key);
      }

      @Override
      public void handleCachePutError(RuntimeException e, Cache cache, Object key, Object value) {
        handle("put", e, key);
      }

      private void handle(String what, RuntimeException e, Object key) {
        target.log.add(what + " of " + show(key) + " failed: " + show(e));
        if (!lenient) {
          throw e;
        }
      }
    }
  }

  private static final class ByName extends AbstractFallbackCacheOperationSource {
    private final Map<String, List<CacheOperation>> operations;

    ByName(Map<String, List<CacheOperation>> operations) {
      this.operations = operations;
    }

    @Override
    protected Collection<CacheOperation> findCacheOperations(Class<?> type) {
      return null;
    }

    @Override
    protected Collection<CacheOperation> findCacheOperations(Method method) {
      return operations.get(method.getName());
    }
  }
}

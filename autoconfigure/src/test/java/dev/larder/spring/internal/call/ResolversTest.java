package dev.larder.spring.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Larder;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.context.ApplicationContext;

/** An evict during the method's run holds, whoever finds the cache and whoever intercepts. */
class ResolversTest {

  @CacheConfig(cacheNames = "rows")
  static class Rows {
    @Cacheable(key = "#p0")
    public String byDefault(String key, Supplier<String> source) {
      return source.get();
    }

    @Cacheable(key = "#p0")
    public CompletableFuture<String> future(String key, Supplier<String> source) {
      return CompletableFuture.completedFuture(source.get());
    }

    @Cacheable(key = "#p0", cacheManager = "cacheManager")
    public String byManager(String key, Supplier<String> source) {
      return source.get();
    }

    public String byXml(String key, Supplier<String> source) {
      return source.get();
    }
  }

  /** Resolves every operation to one cache, which a test can switch or decorate. */
  static class Resolving implements CachingConfigurer {
    private final ObjectProvider<CacheManager> manager;
    String name = "rows";
    UnaryOperator<Cache> decorator = cache -> cache;

    Resolving(ObjectProvider<CacheManager> manager) {
      this.manager = manager;
    }

    @Override
    public CacheResolver cacheResolver() {
      return call -> List.of(decorator.apply(manager.getObject().getCache(name)));
    }
  }

  static class Decorating extends Resolving {
    Decorating(ObjectProvider<CacheManager> manager) {
      super(manager);
      decorator =
          cache ->
              (Cache)
                  Proxy.newProxyInstance(
                      Cache.class.getClassLoader(),
                      new Class<?>[] {Cache.class},
                      (proxy, method, args) -> method.invoke(cache, args));
    }
  }

  interface Reading {
    Object read(Rows rows, String key, Supplier<String> source);
  }

  record Wiring(ApplicationContextRunner app, Reading method) {}

  static Stream<Named<Wiring>> wirings() {
    ApplicationContextRunner resolving = Apps.annotated().withBean(Resolving.class);
    ApplicationContextRunner decorating = Apps.annotated().withBean(Decorating.class);
    String advice =
        """
        <cache:advice id="advice" cache-manager="cacheManager">
          <cache:caching cache="rows"><cache:cacheable method="byXml" key="#p0"/></cache:caching>
        </cache:advice>
        <aop:config><aop:advisor advice-ref="advice" pointcut="execution(* byXml(..))"/></aop:config>
        """;
    return Stream.of(
        Named.of("a named manager", new Wiring(Apps.annotated(), Rows::byManager)),
        Named.of("its own resolver", new Wiring(resolving, Rows::byDefault)),
        Named.of("decorated caches", new Wiring(decorating, Rows::byDefault)),
        Named.of("decorated caches, with a future", new Wiring(decorating, Rows::future)),
        Named.of("XML advice", new Wiring(Apps.xml(advice), Rows::byXml)),
        Named.of(
            "XML that turns annotations on",
            new Wiring(Apps.xml("<cache:annotation-driven/>"), Rows::byDefault)),
        Named.of("its own interceptor", new Wiring(Apps.withOwnInterceptor(), Rows::byDefault)));
  }

  @ParameterizedTest
  @MethodSource("wirings")
  void resultThatAnEvictOvertookIsNotStored(Wiring wiring) {
    wiring
        .app()
        .withBean(Rows.class)
        .run(
            context -> {
              Rows rows = context.getBean(Rows.class);
              Larder<Object, Object> cache = Apps.cache(context, "rows");

              wiring.method().read(rows, "calm", () -> "old");
              wiring.method().read(rows, "raced", () -> "old, though " + cache.remove("raced"));

              assertThat(cache.keys()).containsExactly("calm");
              assertThat(cache.stats().misses()).isEqualTo(2);
              assertThat(cache.stats().loads()).isEqualTo(2);
            });
  }

  @Test
  void resolverIsAskedAtEveryCallAndItsChoicesAreListed() {
    Apps.annotated()
        .withBean(Resolving.class)
        .withBean(Rows.class)
        .run(
            context -> {
              assertThat(readAs(context, "ann", "hers")).isEqualTo("hers");
              assertThat(readAs(context, "bob", "his")).isEqualTo("his");
              assertThat(readAs(context, "ann", "other")).isEqualTo("hers");

              assertThat(Apps.methods(context, "bob"))
                  .containsExactly(
                      "ResolversTest.Rows.byDefault(String, Supplier): The application's own"
                          + " CacheResolver chooses its cache at each call.");
            });
  }

  private static String readAs(ApplicationContext context, String tenant, String row) {
    context.getBean(Resolving.class).name = tenant;
    return context.getBean(Rows.class).byDefault("key", () -> row);
  }
}

package dev.larder.spring.internal.call;

import static dev.larder.spring.internal.call.Reloading.awaitReloads;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.context.ContextRegistry;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.support.SimpleValueWrapper;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.core.annotation.Order;
import org.springframework.core.task.TaskDecorator;
import reactor.core.publisher.Mono;

@ExtendWith(OutputCaptureExtension.class)
class ReloadTenantsTest {
  /** Inheritable, so that a thread which inherited would be caught. */
  private static final ThreadLocal<String> TENANT = new InheritableThreadLocal<>();

  private final Reloading reloading = new Reloading();

  static class Prices {
    final AtomicInteger version = new AtomicInteger();
    volatile Runnable meanwhile = () -> {};

    public void during(Runnable action) {
      meanwhile = action;
    }

    public int reads() {
      return version.get();
    }

    @Cacheable(cacheNames = "prices", keyGenerator = "byTenant")
    public String byKey(String id) {
      return read(TENANT.get());
    }

    @Cacheable(cacheResolver = "cachePerTenant")
    public String byCache(String id) {
      return read(TENANT.get());
    }

    @Cacheable(cacheResolver = "decorating")
    public String byDecorator(String id) {
      return read(TENANT.get());
    }

    @Cacheable(cacheResolver = "decorating", sync = true)
    public String byDecoratorSync(String id) {
      return read(TENANT.get());
    }

    @Cacheable("prices")
    public String byAspect(String tenant) {
      return read(TENANT.get());
    }

    @Cacheable("prices")
    public Mono<String> byReactiveAspect(String tenant) {
      return Mono.deferContextual(context -> Mono.just(read(context.getOrDefault("tenant", "?"))));
    }

    @Cacheable(cacheNames = "prices", key = "#p0[0]")
    public String byArgument(List<String> tenant) {
      meanwhile.run();
      return read(tenant.get(0));
    }

    @Cacheable(cacheNames = "prices", key = "#p0[0]")
    public Mono<String> byArgumentLater(List<String> tenant) {
      return Mono.fromSupplier(() -> byArgument(tenant));
    }

    private String read(String tenant) {
      if (tenant != null && tenant.equals(TENANT.get())) {
        meanwhile.run();
      }
      return tenant + version.incrementAndGet();
    }
  }

  @Aspect
  @Order(0)
  static class TenantFromArgument {
    @Around("execution(* byAspect(..)) && args(tenant)")
    Object set(ProceedingJoinPoint call, String tenant) throws Throwable {
      TENANT.set(tenant);
      try {
        return call.proceed();
      } finally {
        TENANT.remove();
      }
    }

    @Around("execution(* byReactiveAspect(..)) && args(tenant)")
    Object write(ProceedingJoinPoint call, String tenant) throws Throwable {
      return ((Mono<?>) call.proceed()).contextWrite(context -> context.put("tenant", tenant));
    }
  }

  @EnableAspectJAutoProxy
  static class Tenancy {
    @Bean
    KeyGenerator byTenant() {
      return (target, method, args) -> TENANT.get() + ":" + args[0];
    }

    @Bean
    CacheResolver cachePerTenant(CacheManager caches) {
      return call -> List.of(caches.getCache("prices-" + TENANT.get()));
    }

    @Bean
    CacheResolver decorating(CacheManager caches) {
      return call -> List.of(decorate(caches.getCache("prices")));
    }
  }

  /** Puts the tenant before each key, and stores each value in a list. */
  private static Cache decorate(Cache cache) {
    return (Cache)
        Proxy.newProxyInstance(
            Cache.class.getClassLoader(),
            new Class<?>[] {Cache.class},
            (proxy, method, args) -> {
              if (args == null) {
                return method.invoke(cache);
              }
              String key = TENANT.get() + ":" + args[0];
              if (method.getName().equals("put")) {
                cache.put(key, List.of(args[1]));
                return null;
              } else if (args.length == 2) {
                return cache.get(key, () -> List.of(((Callable<?>) args[1]).call())).get(0);
              }
              Cache.ValueWrapper hit = cache.get(key);
              return hit == null ? null : new SimpleValueWrapper(((List<?>) hit.get()).get(0));
            });
  }

  enum Place {
    KEY,
    CACHE,
    DECORATOR,
    DECORATOR_SYNC;

    String read(ApplicationContext context) {
      Prices prices = context.getBean(Prices.class);
      return switch (this) {
        case KEY -> prices.byKey("id");
        case CACHE -> prices.byCache("id");
        case DECORATOR -> prices.byDecorator("id");
        case DECORATOR_SYNC -> prices.byDecoratorSync("id");
      };
    }
  }

  private ApplicationContextRunner app() {
    return reloading
        .app()
        .withUserConfiguration(Tenancy.class, TenantFromArgument.class, Prices.class);
  }

  @AfterEach
  void forgetTheTenant() {
    TENANT.remove();
    ContextRegistry.getInstance().removeThreadLocalAccessor("tenant");
  }

  /** Returns what a read gives after an earlier one has had the entry reloaded. */
  private String afterAReload(ApplicationContext context, Supplier<String> read) {
    String first = read.get();
    reloading.pass(31);
    assertThat(read.get()).isEqualTo(first);
    awaitReloads(context);
    return read.get();
  }

  @ParameterizedTest
  @EnumSource
  void aReloadWithoutItsTenantStoresNothingAndWarnsOnce(Place place, CapturedOutput log) {
    app()
        .run(
            context -> {
              TENANT.set("acme");
              assertThat(afterAReload(context, () -> place.read(context))).isEqualTo("acme1");
              reloading.pass(1);
              place.read(context);
              awaitReloads(context);

              var caches = context.getBean(CacheManager.class).getCacheNames().stream();
              assertThat(caches.map(name -> Apps.cache(context, name)).toList())
                  .filteredOn(cache -> cache.size() > 0)
                  .singleElement()
                  .satisfies(cache -> assertThat(cache.size()).isEqualTo(1))
                  .satisfies(cache -> assertThat(cache.stats().loadFailures()).isEqualTo(2));
              assertThat(context.getBean(Prices.class).reads()).isEqualTo(1);
              assertThat(log.getAll()).containsOnlyOnce("Declare a TaskDecorator");
            });
  }

  @ParameterizedTest
  @EnumSource
  void aTaskDecoratorCarriesTheTenantOver(Place place) {
    TaskDecorator carrying =
        task -> {
          String tenant = TENANT.get();
          return () -> {
            TENANT.set(tenant);
            task.run();
          };
        };
    app()
        .withBean(TaskDecorator.class, () -> carrying)
        .run(
            context -> {
              TENANT.set("acme");
              assertThat(afterAReload(context, () -> place.read(context))).isEqualTo("acme2");
            });
  }

  @Test
  void soDoesMicrometersContextPropagation() {
    ContextRegistry.getInstance().registerThreadLocalAccessor("tenant", TENANT);
    app()
        .run(
            context -> {
              TENANT.set("acme");
              assertThat(afterAReload(context, () -> Place.KEY.read(context))).isEqualTo("acme2");
            });
  }

  @Test
  void anOuterAspectSetsTheTenantAgain() {
    app()
        .run(
            context -> {
              Prices prices = context.getBean(Prices.class);
              assertThat(afterAReload(context, () -> prices.byAspect("acme"))).isEqualTo("acme2");
              assertThat(afterAReload(context, () -> prices.byReactiveAspect("zeta").block()))
                  .isEqualTo("zeta4");
            });
  }

  @Test
  void anArgumentThatChangesDuringTheReloadStoresNothing() {
    app()
        .run(
            context -> {
              Prices prices = context.getBean(Prices.class);
              prices.byArgument(List.of("acme"));
              reloading.pass(31);
              List<String> reused = new ArrayList<>(List.of("acme"));
              prices.during(() -> reused.set(0, "zeta"));

              prices.byArgument(reused);
              awaitReloads(context);
              reloading.pass(1);
              reused.set(0, "acme");
              prices.byArgumentLater(reused).block();
              awaitReloads(context);

              assertThat(prices.reads()).isEqualTo(3);
              assertThat(Apps.cache(context, "prices").peek("acme")).isEqualTo("acme1");
              assertThat(Apps.cache(context, "prices").size()).isEqualTo(1);
            });
  }

  @Test
  void aValueThatStandsInComesThroughTheDecorator() {
    app()
        .withPropertyValues("larder.defaults.stale-if-error=1h")
        .run(
            context -> {
              TENANT.set("acme");
              Place.DECORATOR.read(context);
              reloading.pass(61);
              context
                  .getBean(Prices.class)
                  .during(
                      () -> {
                        throw new IllegalStateException("down");
                      });

              assertThat(Place.DECORATOR.read(context)).isEqualTo("acme1");
              assertThat(Apps.cache(context, "prices").stats().staleOnError()).isEqualTo(1);
            });
  }
}

package dev.larder.spring.internal.each;

import static dev.larder.spring.internal.each.Shelves.TENANT;
import static dev.larder.spring.internal.each.Shelves.as;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheableEach;
import dev.larder.spring.internal.each.Shelves.Book;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.support.SimpleValueWrapper;
import org.springframework.context.annotation.Bean;

/** Keys equal those of {@code @Cacheable}, and two tenants never share an entry. */
@ExtendWith(OutputCaptureExtension.class)
class EachKeysTest extends EachTestBase {

  @CacheConfig(cacheNames = "books")
  static class Tenants {
    private final Shelves shelves;

    Tenants(Shelves shelves) {
      this.shelves = shelves;
    }

    @Cacheable
    public Book one(String shop, Long id, String... fields) {
      return shelves.read(List.of(id)).get(0);
    }

    @CacheableEach(id = "#element.id")
    public List<Book> some(String shop, List<Long> ids, String... fields) {
      return shelves.read(ids);
    }

    @CacheEvictEach
    public void forget(String shop, List<Long> ids, String... fields) {}

    @CacheableEach(id = "#element.id", key = "methodName + #shop + #id + ':' + #root.args[1] + #p1")
    public List<Book> spelled(String shop, List<Long> ids) {
      return shelves.read(ids);
    }

    @CacheableEach(id = "#element.id", key = "#price + #p1", condition = "#id > 0 ? 'yes' : null")
    public List<Book> converted(BigDecimal price, List<Long> ids) {
      return shelves.read(ids);
    }

    @CacheableEach(id = "#element.id", key = "#id")
    public List<Book> plain(List<Long> ids) {
      return shelves.read(ids);
    }

    @CacheableEach(id = "#element.id", key = "#shop[0] + #id")
    public List<Book> mutable(String[] shop, List<Long> ids) {
      return shelves.read(ids);
    }

    @CacheableEach(id = "#element.id", keyGenerator = "byTenant")
    public List<Book> byKey(List<Long> ids) {
      return shelves.read(ids);
    }

    @CacheableEach(id = "#element.id", cacheResolver = "cachePerTenant")
    public List<Book> byCache(List<Long> ids) {
      return shelves.read(ids);
    }

    @CacheableEach(id = "#element.id", cacheResolver = "decorating")
    public List<Book> byDecorator(List<Long> ids) {
      return shelves.read(ids);
    }

    @CacheableEach(id = "#element.id", cacheResolver = "decorating")
    public CompletableFuture<List<Book>> byDecoratorLater(List<Long> ids) {
      return shelves.readLater(ids);
    }
  }

  static class Tenancy {
    @Bean
    KeyGenerator byTenant() {
      return (target, method, args) -> TENANT.get() + Arrays.toString(args);
    }

    @Bean
    CacheResolver cachePerTenant(CacheManager caches) {
      return call -> List.of(caches.getCache("books" + TENANT.get()));
    }

    /** Puts the tenant into each key, and stores each value inside a list. */
    @Bean
    CacheResolver decorating(CacheManager caches) {
      MethodInterceptor decorator =
          call -> {
            Object[] args = call.getArguments();
            if (args.length > 0) {
              args[0] = TENANT.get() + args[0];
            }
            if (call.getMethod().getName().equals("put")) {
              args[1] = List.of(args[1]);
            }
            Object result = call.proceed();
            return result instanceof Cache.ValueWrapper hit
                ? new SimpleValueWrapper(((List<?>) hit.get()).get(0))
                : result;
          };
      return call -> {
        ProxyFactory factory = new ProxyFactory(Cache.class, decorator);
        factory.setTarget(caches.getCache("books"));
        return List.of((Cache) factory.getProxy());
      };
    }
  }

  static class Configured implements CachingConfigurer {
    @Override
    public KeyGenerator keyGenerator() {
      return new Tenancy().byTenant();
    }
  }

  private Tenants tenants() {
    TestPropertyValues.of("larder.defaults.ttl=1m", "larder.defaults.refresh-after=30s")
        .applyTo(context);
    return start(Tenants.class, Caching.class, Tenancy.class);
  }

  @Test
  void otherArgumentsArePartOfTheKey() {
    Tenants bean = tenants();
    bean.one("north", 1L, "title", "year");

    assertThat(titles(bean.some("north", ids(1, 2), "title", "year"))).isEqualTo("1@1 2@2");
    assertThat(titles(bean.some("south", ids(1), "title", "year"))).isEqualTo("1@3");
    bean.forget("north", ids(1), "title", "year");
    assertThat(bean.one("north", 1L, "title", "year").title()).isEqualTo("1@4");
    assertThat(bean.one("north", 2L, "title", "year").title()).isEqualTo("2@2");
  }

  @Test
  void aKeySeesTheCallAsIfItHadOneId() {
    Tenants bean = tenants();

    bean.spelled("-north-", ids(7));

    assertThat(books().keys()).containsExactly("spelled-north-7:77");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> bean.plain(Arrays.asList(1L, null)))
        .withMessageContainingAll("Tenants.plain(List)", "null key");
  }

  @Test
  void spelTakesOverForValuesThatOnlyItCanHandle() {
    tenants().converted(new BigDecimal("0.5"), ids(0, 1, 2));

    assertThat(books().keys())
        .containsExactlyInAnyOrder(new BigDecimal("1.5"), new BigDecimal("2.5"));
  }

  @Test
  void theApplicationsOwnGeneratorApplies() {
    context.register(Configured.class);
    Tenants bean = tenants();

    as("north", () -> bean.some("shop", ids(1), "title"));

    assertThat(books().keys()).containsExactly("north[shop, 1, title]");
    assertThat(as("north", () -> bean.one("shop", 1L, "title")).title()).isEqualTo("1north@1");
  }

  static Stream<BiFunction<Tenants, List<Long>, List<Book>>> ways() {
    return Stream.of(Tenants::byKey, Tenants::byCache, Tenants::byDecorator);
  }

  @ParameterizedTest
  @MethodSource("ways")
  void tenantsStayApartInCallsAndReloads(
      BiFunction<Tenants, List<Long>, List<Book>> way, CapturedOutput log) {
    Tenants bean = tenants();
    as("n", () -> way.apply(bean, ids(1, 2)));

    assertThat(titles(as("s", () -> way.apply(bean, ids(1))))).isEqualTo("1s@2");
    pass(31);
    assertThat(titles(as("n", () -> way.apply(bean, ids(2, 1))))).isEqualTo("2n@1 1n@1");
    runReloads();
    assertThat(shelves.asked).as("a reload without the tenant does not run").hasSize(2);
    assertThat(log).contains("cannot refresh through", "TaskDecorator");

    pass(1);
    as("n", () -> way.apply(bean, ids(2, 1)));
    as("n", this::runReloads);
    assertThat(titles(as("n", () -> way.apply(bean, ids(1, 2))))).isEqualTo("1n@3 2n@3");
  }

  @Test
  void aReloadStoresNothingIfItsReaderChangesAnArgument() {
    Tenants bean = tenants();
    String[] shop = {"north"};
    bean.mutable(shop, ids(1));
    pass(31);
    bean.mutable(shop, ids(1));

    shelves.duringNextRead(() -> shop[0] = "south");
    runReloads();

    assertThat(shelves.asked).hasSize(2);
    assertThat(books().values()).containsExactly(new Book(1, "1@1"));
  }

  @Test
  void aDecoratedLoadIsSharedAndNeverStoredForAnotherTenant() {
    Tenants bean = tenants();
    var end = shelves.holdNextRead();
    var first = as("n", () -> bean.byDecoratorLater(ids(1, 2)));
    var second = as("n", () -> bean.byDecoratorLater(ids(2, 3)));

    as("s", () -> end.complete(null));

    assertThat(titles(first.join())).isEqualTo("1n@1 2n@1");
    assertThat(titles(second.join())).isEqualTo("2n@1 3n@2");
    assertThat(books().keys()).containsExactly("n3");
    assertThat(books().values()).containsExactly(List.of(new Book(3, "3n@2")));
  }
}

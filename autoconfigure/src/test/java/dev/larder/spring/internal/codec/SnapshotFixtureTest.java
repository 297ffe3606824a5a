package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Larder;
import dev.larder.spring.CacheTags;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.StandIn;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.shop.Shop.Customer;
import dev.larder.spring.internal.codec.shop.Shop.Line;
import dev.larder.spring.internal.codec.shop.Shop.Status;
import dev.larder.spring.internal.snapshot.SnapshotAutoConfiguration;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.ApplicationContext;

/** Every release must load these files. If a test fails, mend the code, not the file. */
class SnapshotFixtureTest {
  @TempDir Path directory;

  @EnableCaching
  @AutoConfigurationPackage
  static class Application {}

  static class Orders {
    @Cacheable("orders")
    @CacheTags({"'customer:' + #id", "'shop'"})
    public Line latest(long id, String name) {
      return new Line(name + "'s book", 1, BigDecimal.TEN);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"orders-v1.snapshot", "orders-v2.snapshot"})
  void aSnapshotWarmsAnApplication(String fixture) throws IOException {
    place(fixture, "orders.snapshot");

    application().run(context -> assertHoldsTheOrders(orders(context)));
  }

  @Test
  void theEntriesOfVersionOneGoWithAnyTag() throws IOException {
    place("orders-v1.snapshot", "orders.snapshot");

    application()
        .withBean(Orders.class)
        .run(
            context -> {
              assertHoldsTheOrders(orders(context));
              context.getBean(LarderCacheManager.class).evictTags("customer:1");
              assertThat(keys(orders(context))).isEmpty();
            });
  }

  /** The snapshot holds Ada, Bob, Cy and Di. The log evicts Ada's tag, and then Bob's key. */
  @Test
  void versionTwoKeepsItsTagsAndItsLogEvictsByThem() throws IOException {
    place("tagged-v2.snapshot", "orders.snapshot");
    place("tagged-v2.changes", "orders.0123456789abcdef-1.log");

    application()
        .withBean(Orders.class)
        .run(
            context -> {
              SimpleKey cy = new SimpleKey(3L, "Cy");
              assertThat(keys(orders(context))).containsExactly(new SimpleKey(4L, "Di"), cy);
              context.getBean(LarderCacheManager.class).evictTags("customer:4");
              assertThat(keys(orders(context))).containsExactly(cy);
              assertThat(orders(context).get(cy).get())
                  .isEqualTo(new Line("Cy's book", 1, BigDecimal.TEN));
            });
  }

  @Test
  void aSaveNamesEachClassOnceInABlock() throws IOException {
    application()
        .withBean(StandIn.class, () -> StandIn.of(Path.class, Path::toString, Path::of))
        .run(
            context -> {
              for (int id = 0; id < 50; id++) {
                orders(context).put(new Customer(id, "Ada"), List.of(Samples.ORDER, Path.of("a")));
              }
            });

    String file = Files.readString(directory.resolve("orders.snapshot"), ISO_8859_1);
    assertThat(file)
        .containsOnlyOnce(Customer.class.getName())
        .containsOnlyOnce(Line.class.getName())
        .containsOnlyOnce(Status.class.getName())
        .containsOnlyOnce("java.nio.file.Pat");
  }

  private void place(String fixture, String name) throws IOException {
    try (InputStream in = getClass().getResourceAsStream(fixture)) {
      Files.copy(in, directory.resolve(name));
    }
  }

  private ApplicationContextRunner application() {
    return new ApplicationContextRunner()
        .withUserConfiguration(Application.class)
        .withConfiguration(
            AutoConfigurations.of(
                LarderAutoConfiguration.class,
                CodecAutoConfiguration.class,
                SnapshotAutoConfiguration.class))
        .withPropertyValues(
            "larder.snapshot.directory=" + directory,
            "larder.snapshot.max-age=none",
            "larder.caches.orders.persistent=true");
  }

  private static Cache orders(ApplicationContext context) {
    return context.getBean(CacheManager.class).getCache("orders");
  }

  private static List<Object> keys(Cache cache) {
    return List.copyOf(((Larder<?, ?>) cache.getNativeCache()).keys());
  }

  /** Version 1 also holds a key "expired", whose hour ended in 2020. "7" lives for 200 years. */
  private static void assertHoldsTheOrders(Cache orders) {
    SimpleKey search = new SimpleKey(Status.SHIPPED, 7L, LocalDate.of(2020, 1, 1));
    Customer customer = new Customer(42, "Ada");

    assertThat(keys(orders)).containsExactly(search, "7", 7, 7L, customer);
    assertThat(orders.get(search).get()).isEqualTo(List.of(Samples.ORDER));
    assertThat(orders.get("7").get()).isEqualTo(new Line("Emma", 1, new BigDecimal("9.90")));
    assertThat(orders.get(7).get()).isNull();
    assertThat(orders.get(7L).get()).isEqualTo(Samples.ORDER);
    assertThat(orders.get(customer).get()).isEqualTo(new byte[] {1, 2, 3});
  }
}

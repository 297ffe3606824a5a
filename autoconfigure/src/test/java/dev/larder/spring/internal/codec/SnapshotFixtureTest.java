package dev.larder.spring.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Larder;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.shop.Shop.Customer;
import dev.larder.spring.internal.codec.shop.Shop.Line;
import dev.larder.spring.internal.codec.shop.Shop.Status;
import dev.larder.spring.internal.snapshot.SnapshotAutoConfiguration;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.SimpleKey;

/** Every release must load this version 1 file. If the test fails, mend the code, not the file. */
class SnapshotFixtureTest {

  @EnableCaching
  @AutoConfigurationPackage
  static class Application {}

  @Test
  void aVersionOneSnapshotWarmsAnApplication(@TempDir Path directory) throws Exception {
    try (InputStream fixture = getClass().getResourceAsStream("orders-v1.snapshot")) {
      Files.copy(fixture, directory.resolve("orders.snapshot"));
    }
    new ApplicationContextRunner()
        .withUserConfiguration(Application.class)
        .withConfiguration(
            AutoConfigurations.of(
                LarderAutoConfiguration.class,
                CodecAutoConfiguration.class,
                SnapshotAutoConfiguration.class))
        .withPropertyValues(
            "larder.snapshot.directory=" + directory,
            "larder.snapshot.max-age=none",
            "larder.caches.orders.persistent=true")
        .run(
            context ->
                assertHoldsTheOrders(context.getBean(CacheManager.class).getCache("orders")));
  }

  /** The file also holds a key "expired", whose hour ended in 2020. "7" has 200 years to live. */
  private static void assertHoldsTheOrders(Cache orders) {
    SimpleKey search = new SimpleKey(Status.SHIPPED, 7L, LocalDate.of(2020, 1, 1));
    Customer customer = new Customer(42, "Ada");

    assertThat(List.<Object>copyOf(((Larder<?, ?>) orders.getNativeCache()).keys()))
        .containsExactly(search, "7", 7, 7L, customer);
    assertThat(orders.get(search).get()).isEqualTo(List.of(Samples.ORDER));
    assertThat(orders.get("7").get()).isEqualTo(new Line("Emma", 1, new BigDecimal("9.90")));
    assertThat(orders.get(7).get()).isNull();
    assertThat(orders.get(7L).get()).isEqualTo(Samples.ORDER);
    assertThat(orders.get(customer).get()).isEqualTo(new byte[] {1, 2, 3});
  }
}

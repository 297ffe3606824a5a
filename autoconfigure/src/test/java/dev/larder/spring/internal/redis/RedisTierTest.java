package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Expiry;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class RedisTierTest {
  static final Supplier<Object> NO_LOAD =
      () -> {
        throw new AssertionError("The source was read");
      };

  record Book(String title, List<Integer> years) {}

  @RegisterExtension final Deployment deployment = new Deployment();

  private final AppInstance a = deployment.start();
  private final AppInstance b = deployment.start();

  @Test
  void oneInstancesLoadServesAllWhateverTheMethodReturns() {
    Book book = new Book("Emma", List.of(1815));
    long before = deployment.messages();

    a.shop().shared(1, () -> book);
    a.shop().sharedSync(2, () -> book);
    a.shop().sharedMono(3, () -> book).block();
    a.shared().retrieve(4, () -> CompletableFuture.completedFuture(book)).join();
    a.shop().shared(5, () -> null);
    List.of("i=1", "i=2", "i=3", "i=4", "i=5").forEach(deployment::awaitValue);

    assertThat(b.shop().sharedMono(1, NO_LOAD).block()).isEqualTo(book);
    assertThat(b.shop().shared(2, NO_LOAD)).isEqualTo(book);
    assertThat(b.shop().sharedSync(3, NO_LOAD)).isEqualTo(book);
    assertThat(b.shared().get(4, Book.class)).isEqualTo(book);
    assertThat(b.shop().shared(5, NO_LOAD)).isNull();
    assertThat(b.memory("shared").size()).isEqualTo(5);
    assertThat(deployment.messages()).isEqualTo(before);
  }

  @Test
  void aPutIsReadElsewhereAndAnEvictionRemovesIt() {
    b.shop().shared("k", () -> "old");
    a.shop().update("k", "new");
    deployment.settle(a, b);
    assertThat(b.shop().shared("k", NO_LOAD)).isEqualTo("new");

    a.shop().delete("k");
    deployment.settle(a, b);
    assertThat(deployment.entry("s=k")).isNull();
    assertThat(b.shared().get("k")).isNull();
  }

  @Test
  void aBurstOfPutsIsSharedWhole() {
    for (int i = 0; i < 600; i++) {
      a.shared().put(i, "v" + i);
    }
    deployment.settle(a, b);

    assertThat(deployment.redis.<List<String>>call("KEYS", "*:entry:*")).hasSize(600);
    assertThat(b.shop().shared(599, NO_LOAD)).isEqualTo("v599");
  }

  @Test
  void aLocalHitDoesNotTouchRedis() {
    a.shop().shared("k", () -> "v");
    deployment.awaitValue("s=k");
    deployment.redis.call("CONFIG", "RESETSTAT");

    assertThat(a.shop().shared("k", NO_LOAD)).isEqualTo("v");
    assertThat(a.shared().retrieve("k")).isDone();

    assertThat(deployment.redis.<String>call("INFO", "commandstats")).doesNotContain("cmdstat_get");
  }

  @Test
  void clearingHidesEveryEntryWithoutListingKeys() {
    a.shared().put("k", "old");
    deployment.settle(a, b);

    b.shared().clear();
    deployment.settle(a, b);

    assertThat(a.shop().shared("k", () -> "new")).isEqualTo("new");
    assertThat(deployment.redis.<String>call("INFO", "commandstats"))
        .doesNotContain("cmdstat_keys", "cmdstat_scan");
  }

  @Test
  void entriesExpireWithTheirTtlAndALocalCopyNoLater() {
    a.shared().put("k", "v");
    deployment.settle(a, b);
    String name = Deployment.ROOT + "entry:shared:s=k";
    assertThat(deployment.redis.<Long>call("PTTL", name)).isBetween(3_500_000L, 3_600_001L);
    deployment.redis.call("PEXPIRE", name, "90000");

    b.shop().shared("k", NO_LOAD);

    long inRedis = deployment.redis.call("PTTL", name);
    assertThat(b.memory("shared").contents().page(true, 0, 1).get(0).ttlLeft())
        .isBetween(Duration.ofSeconds(30), Duration.ofMillis(inRedis + 1));
  }

  @Test
  void anExpiryBeanDecidesHowLongRedisKeepsAnEntry() {
    Expiry<Object, Object> aDay = (key, value) -> Duration.ofDays(1);
    deployment.beans = context -> context.registerBean("aDay", Expiry.class, () -> aDay);
    AppInstance c =
        deployment.start("larder.caches.shared.ttl=10m", "larder.caches.shared.expiry=aDay");

    c.shared().put("k", "v");
    deployment.settle(c);

    assertThat(deployment.redis.<Long>call("TTL", Deployment.ROOT + "entry:shared:s=k"))
        .isBetween(86_000L, 86_400L);
  }

  @Test
  void aTtlOfAgesIsSharedAndOneOfZeroRemovesTheEntry() {
    a.memory("shared").put("k", "v", Duration.ofSeconds(Long.MAX_VALUE));
    deployment.settle(a, b);
    assertThat(b.shop().shared("k", NO_LOAD)).isEqualTo("v");

    a.memory("shared").put("k", "v", Duration.ZERO);
    deployment.settle(a, b);
    assertThat(deployment.entry("s=k")).isNull();
  }

  @Test
  void entriesUnderOtherKeysStayLocalWithOneWarningAndAreStillInvalidated(CapturedOutput output) {
    a.shop().shared(Locale.UK, () -> "a's");
    a.shop().shared(Locale.FRANCE, () -> "a's");
    assertThat(output.getAll()).containsOnlyOnce("java.util.Locale stay local");
    assertThat(b.shop().shared(Locale.UK, () -> "b's")).isEqualTo("b's");

    b.shared().evict(Locale.UK);
    deployment.settle(a, b);

    assertThat(a.memory("shared").keys()).containsExactly(Locale.FRANCE);
    assertThat(deployment.redis.<List<String>>call("KEYS", "*:entry:*")).isEmpty();
  }

  @Test
  void aValueThatRedisCannotHaveStillRemovesTheOldOne(CapturedOutput output) {
    a.shared().put("large", "old");
    a.shared().put("live", "old");
    deployment.settle(a, b);

    a.shared().put("large", new byte[Bodies.MAX_VALUE_BYTES]);
    a.shared().put("live", Thread.currentThread());
    deployment.settle(a, b);

    assertThat(b.shared().get("large")).isNull();
    assertThat(b.shared().get("live")).isNull();
    assertThat(a.memory("shared").size()).isEqualTo(2);
    assertThat(output).contains("over 4 MB stay local");
  }

  @Test
  void aDamagedValueIsAMissAndTheNextLoadReplacesIt() {
    a.shared().put("k", "v");
    deployment.settle(a, b);
    String damaged = deployment.entry("s=k").substring(0, 41) + "junk";
    deployment.redis.call("SET", Deployment.ROOT + "entry:shared:s=k", damaged, "EX", "600");

    assertThat(b.shop().shared("k", () -> "loaded")).isEqualTo("loaded");

    await().until(() -> !deployment.entry("s=k").equals(damaged));
    assertThat(deployment.start().shop().shared("k", NO_LOAD)).isEqualTo("loaded");
  }
}

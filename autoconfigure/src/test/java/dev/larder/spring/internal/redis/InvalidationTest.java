package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.DayOfWeek;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.cache.interceptor.SimpleKey;

class InvalidationTest {
  @RegisterExtension final Deployment deployment = new Deployment();

  private final AppInstance a = deployment.start();
  private final AppInstance b = deployment.start();

  @Test
  void eachKindOfChangeDropsJustThatKeyElsewhere() {
    Object compound = new SimpleKey("x", DayOfWeek.MONDAY);
    List.of("evicted", "put", "updated", compound, 7, 7L, "7")
        .forEach(key -> b.shop().local(key, () -> "old"));

    a.local().evict("evicted");
    a.local().put("put", "new");
    a.shop().update("updated", "new");
    a.local().evictIfPresent(compound);
    a.memory("local").remove(7L);
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).containsExactlyInAnyOrder(7, "7");
    assertThat(a.memory("local").keys()).containsExactlyInAnyOrder("put", "updated");
  }

  @Test
  void aClearEmptiesJustThatCacheElsewhere() {
    b.shop().local("k", () -> "old");
    b.shop().shared("k", () -> "old");

    a.local().clear();
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).isEmpty();
    assertThat(b.memory("shared").keys()).containsExactly("k");
  }

  @Test
  void fillsAreNotAnnouncedAndValuesStayLocal() {
    long before = deployment.messages();

    a.shop().local("k", () -> "a's");
    b.shop().local("k", () -> "b's");
    a.local().get("sync", () -> "a's");
    deployment.settle(a, b);

    assertThat(deployment.messages()).isEqualTo(before);
    assertThat(a.memory("local").peek("k")).isEqualTo("a's");
    assertThat(b.memory("local").peek("k")).isEqualTo("b's");
    assertThat(deployment.redis.<List<String>>call("KEYS", "*")).containsOnly(Deployment.STREAM);
  }

  @Test
  void aChangeVoidsALoadThatIsRunningElsewhere() {
    b.shop().local("plain", () -> changeMeanwhile(() -> a.local().evict("plain")));
    assertThat(b.memory("local").keys()).isEmpty();

    b.local().get("sync", () -> changeMeanwhile(() -> a.local().clear()));
    assertThat(b.memory("local").keys()).isEmpty();
  }

  @Test
  void namespacesKeepApplicationsApart() {
    AppInstance other = deployment.start("larder.cluster.namespace=other");
    AppInstance otherToo = deployment.start("larder.cluster.namespace=other");
    other.shop().local("k", () -> "theirs");
    other.shop().local("marker", () -> "theirs");

    a.shop().update("k", "ours");
    deployment.settle(a, b);
    otherToo.local().evict("marker");
    Eventually.await().until(() -> !other.memory("local").containsKey("marker"));

    assertThat(other.memory("local").peek("k")).isEqualTo("theirs");
    assertThat(other.shared().get("k")).isNull();
  }

  @Test
  void aKeyThatCannotBeSentClearsTheCacheElsewhere() {
    b.shop().local("k", () -> "old");

    a.local().evict(Thread.currentThread());
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).isEmpty();
  }

  @Test
  void aKeyThatIsEqualOnlyToItselfClearsTheCacheElsewhere() {
    b.shop().local(Region.EUROPE, () -> "old");

    a.local().evict(Region.EUROPE);
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).isEmpty();
  }

  @Test
  void aKeyThatFailsOnceDecodedClearsTheCacheAndDoesNotBlockTheStream() {
    b.shop().local("k", () -> "old");

    a.local().evict(new Touchy(1));
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).isEmpty();
  }

  @Test
  void closingSendsWhatIsQueued() {
    b.shop().local(2_999, () -> "old");
    for (int i = 0; i < 3_000; i++) {
      a.local().evict(i);
    }

    a.close();
    deployment.settle(b);

    assertThat(b.memory("local").keys()).isEmpty();
  }

  private String changeMeanwhile(Runnable change) {
    change.run();
    deployment.settle(a, b);
    return "old";
  }

  static final class Region {
    static final Region EUROPE = new Region();
  }

  record Touchy(int id) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Touchy touchy && touchy.id == id;
    }

    @Override
    public int hashCode() {
      if (Thread.currentThread().getName().startsWith("larder-redis")) {
        throw new IllegalStateException("No tenant on this thread");
      }
      return id;
    }
  }
}

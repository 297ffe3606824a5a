package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.cache.Cache;

/** Removing a clustered cache. */
class LeavingTest {
  private static final String[] TENANTS = {"larder.caches[*-books].cluster=shared"};

  @RegisterExtension final Deployment deployment = new Deployment();

  private static boolean remove(AppInstance instance, String cache) {
    return instance.context().getBean(LarderCacheManager.class).removeCache(cache);
  }

  private static void awaitGone(AppInstance instance, int key) {
    Eventually.await().until(() -> instance.cache("acme-books").get(key) == null);
  }

  @Test
  void theValuesEndEverywhereAlsoIfThisInstanceNeverHadTheCache() {
    AppInstance a = deployment.start(TENANTS);
    AppInstance b = deployment.start(TENANTS);
    b.cache("acme-books").put(1, "Dune");
    deployment.settle(a, b);

    assertThat(remove(a, "acme-books")).isFalse();

    awaitGone(b, 1);
    assertThat(a.cache("acme-books").get(1)).isNull();
  }

  @Test
  void aCacheThatIsMadeAgainBeforeRedisHasHeardDoesNotReadTheOldValues() {
    AppInstance a = deployment.start(TENANTS);
    a.cache("acme-books").put(1, "Dune");
    deployment.settle(a);
    double sent = a.meter("*-books", "changes", "direction", "sent");
    a.cutOff();

    remove(a, "acme-books");

    assertThat(a.status("acme-books")).as("what lookups wait for").containsEntry("queued", 1);
    assertThat(a.meter("*-books", "changes", "direction", "sent")).isEqualTo(sent).isPositive();
    a.network().mend();
    Eventually.await().until(a::isConnected);
    assertThat(a.cache("acme-books").get(1)).isNull();
  }

  @Test
  void anEvictionThroughAKeptReferenceStillReachesTheOthers() {
    AppInstance a = deployment.start(TENANTS);
    AppInstance b = deployment.start(TENANTS);
    Cache old = a.cache("acme-books");
    b.cache("acme-books").put(1, "Dune");
    deployment.settle(a, b);
    remove(a, "acme-books");
    awaitGone(b, 1);
    b.cache("acme-books").put(2, "Emma");
    deployment.settle(a, b);

    assertThat(old.get(2)).isNull();
    old.evict(2);

    awaitGone(b, 2);
  }
}

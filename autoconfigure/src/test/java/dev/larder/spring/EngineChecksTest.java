package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;

/** The checks after each test can fail. They see these caches only if JUnit has loaded them. */
class EngineChecksTest {
  private final ApplicationContextRunner runner =
      new ApplicationContextRunner().withBean(LarderCacheManager.class);

  @Test
  void anOpenCacheThatIsBrokenFails() {
    runner.run(
        context -> {
          EngineChecks.requireNoFault();
          breakACache(context);
          assertFails();
        });
  }

  @Test
  void soDoesOneThatClosedBeforeTheTestEnded() {
    runner.run(EngineChecksTest::breakACache);
    assertFails();
  }

  private static void assertFails() {
    assertThatThrownBy(EngineChecks::requireNoFault)
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("an entry cannot be found");
  }

  /** Makes two keys equal behind the cache's back, so that one entry hides the other. */
  private static void breakACache(ApplicationContext context) {
    Cache cache = context.getBean(CacheManager.class).getCache("books");
    // These two texts have the same hash code, so the change does not show as a modified key.
    List<String> key = new ArrayList<>(List.of("Aa"));
    cache.put(key, "one");
    cache.put(List.of("BB"), "two");
    key.set(0, "BB");
  }
}

package dev.larder.spring.internal.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCacheManager;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.cache.support.NoOpCacheManager;
import zz.Library;

/** Larder sees the beans of a library's auto-configuration whenever Boot's providers would. */
class AutoConfigurationOrderTest {

  @Test
  void aLibraryMayEnableCaching() {
    Contexts.whole(Library.EnablesCaching.class)
        .run(
            context ->
                assertThat(context)
                    .getBean(CacheManager.class)
                    .isInstanceOf(LarderCacheManager.class));
  }

  @Test
  void aLibraryMayBringAManager() {
    Contexts.whole(Library.BringsAManager.class)
        .withUserConfiguration(Contexts.Caching.class)
        .run(
            context ->
                assertThat(context)
                    .getBean(CacheManager.class)
                    .isInstanceOf(NoOpCacheManager.class));
  }
}

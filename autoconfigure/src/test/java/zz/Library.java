package zz;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.annotation.Bean;

/** Auto-configurations whose names sort after Larder's and Boot's. */
public final class Library {
  private Library() {}

  @AutoConfiguration(before = CacheAutoConfiguration.class)
  @EnableCaching
  public static class EnablesCaching {}

  @AutoConfiguration(before = CacheAutoConfiguration.class)
  public static class BringsAManager {
    @Bean
    NoOpCacheManager libraryCacheManager() {
      return new NoOpCacheManager();
    }
  }
}

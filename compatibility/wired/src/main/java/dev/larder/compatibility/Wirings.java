package dev.larder.compatibility;

import dev.larder.spring.LarderCacheManager;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Before;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cache.CacheManager;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;
import org.springframework.context.annotation.Bean;

/** What applications and libraries do to a cache manager. A component scan finds none of them. */
final class Wirings {
  private Wirings() {}

  static class Wrapped implements BeanPostProcessor {
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
      return bean instanceof CacheManager manager
          ? new TransactionAwareCacheManagerProxy(manager)
          : bean;
    }
  }

  @Aspect
  static class Advised {
    @Before("execution(* org.springframework.cache.CacheManager.getCache(..))")
    void watch() {}
  }

  static class Declared {
    @Bean
    CacheManager cacheManager() {
      return new LarderCacheManager();
    }
  }
}

package dev.larder.compatibility;

import dev.larder.spring.LarderCacheManager;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.stereotype.Component;

@Component
class Boot3Customizer implements CacheManagerCustomizer<LarderCacheManager> {

  @Override
  public void customize(LarderCacheManager manager) {
    manager.getCache("customized");
  }
}

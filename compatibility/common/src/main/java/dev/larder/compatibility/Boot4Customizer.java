package dev.larder.compatibility;

import dev.larder.spring.LarderCacheManager;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.stereotype.Component;

@Component
class Boot4Customizer implements CacheManagerCustomizer<LarderCacheManager> {

  @Override
  public void customize(LarderCacheManager manager) {
    manager.getCache("customized");
  }
}

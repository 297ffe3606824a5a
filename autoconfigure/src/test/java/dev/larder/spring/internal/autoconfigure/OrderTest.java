package dev.larder.spring.internal.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCacheManager;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.CacheManager;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.util.ClassUtils;
import zz.Library;

/** Larder sees the beans of a library's auto-configuration whenever Boot's providers would. */
class OrderTest {

  private static ApplicationContextRunner with(Class<?>... library) {
    List<Class<?>> all = new ArrayList<>(List.of(library));
    all.add(CacheAutoConfiguration.class);
    for (String name : ImportCandidates.load(AutoConfiguration.class, null)) {
      if (name.startsWith("dev.larder.")) {
        all.add(ClassUtils.resolveClassName(name, null));
      }
    }
    return new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(all.toArray(Class<?>[]::new)));
  }

  @Test
  void aLibraryMayEnableCaching() {
    with(Library.EnablesCaching.class)
        .run(
            context ->
                assertThat(context)
                    .getBean(CacheManager.class)
                    .isInstanceOf(LarderCacheManager.class));
  }

  @Test
  void aLibraryMayBringAManager() {
    with(Library.BringsAManager.class)
        .withUserConfiguration(Contexts.Caching.class)
        .run(
            context ->
                assertThat(context)
                    .getBean(CacheManager.class)
                    .isInstanceOf(NoOpCacheManager.class));
  }
}

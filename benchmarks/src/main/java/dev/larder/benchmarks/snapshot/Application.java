package dev.larder.benchmarks.snapshot;

import dev.larder.Larder;
import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.snapshot.SnapshotAutoConfiguration;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;

/** A running application with one persistent cache, which is made and restored on first use. */
final class Application implements AutoCloseable {

  private final ConfigurableApplicationContext context;

  @EnableCaching
  @AutoConfigurationPackage
  @ImportAutoConfiguration({
    LarderAutoConfiguration.class,
    CodecAutoConfiguration.class,
    SnapshotAutoConfiguration.class
  })
  static class Configuration {}

  /** Starts it, with the default codec if none is given. */
  Application(Path directory, int entries, @Nullable Codec codec) {
    context =
        new SpringApplicationBuilder(Configuration.class)
            .web(WebApplicationType.NONE)
            .bannerMode(Banner.Mode.OFF)
            .properties(
                "logging.level.root=warn",
                "larder.snapshot.directory=" + directory,
                "larder.snapshot.interval=none",
                "larder.defaults.persistent=true",
                "larder.defaults.ttl=1h",
                "larder.defaults.max-entries=" + entries)
            .initializers(
                starting -> {
                  if (codec != null) {
                    starting.getBeanFactory().registerSingleton("codec", codec);
                  }
                })
            .run();
    if (!context.getBean(CacheManager.class).getCacheNames().isEmpty()) {
      throw new IllegalStateException("The cache was restored before the clock started");
    }
  }

  @SuppressWarnings("unchecked")
  Larder<Long, Book> books() {
    CacheManager manager = context.getBean(CacheManager.class);
    return (Larder<Long, Book>) Objects.requireNonNull(manager.getCache("books")).getNativeCache();
  }

  /** Saves as at shutdown, sync and rename included, but leaves the cache open. */
  void save() {
    context.getBeansOfType(CacheFeature.class).values().forEach(CacheFeature::beforeClose);
  }

  @Override
  public void close() {
    context.close();
  }
}

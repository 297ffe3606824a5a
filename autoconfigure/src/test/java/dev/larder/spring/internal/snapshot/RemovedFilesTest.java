package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;

class RemovedFilesTest {
  @TempDir Path directory;

  @EnableCaching
  static class Application {}

  private ApplicationContextRunner application() {
    return new ApplicationContextRunner()
        .withUserConfiguration(Application.class)
        .withConfiguration(
            AutoConfigurations.of(
                LarderAutoConfiguration.class,
                CodecAutoConfiguration.class,
                SnapshotAutoConfiguration.class))
        .withPropertyValues(
            "larder.snapshot.directory=" + directory, "larder.caches[*-books].persistent=true");
  }

  private static LarderCacheManager manager(ApplicationContext context) {
    return context.getBean(LarderCacheManager.class);
  }

  private void saveTwoTenants() {
    application()
        .run(
            context ->
                List.of("acme-books", "globex-books")
                    .forEach(name -> manager(context).getCache(name).put(1, "Dune")));
  }

  @Test
  void aRemovedCacheLeavesNoFileAndTheOthersStay() {
    saveTwoTenants();

    application()
        .run(
            context -> {
              MeterRegistry meters = new SimpleMeterRegistry();
              context.getBean(SnapshotMeters.class).bindTo(meters);
              assertThat(meters.get("larder.snapshot.restored").gauge().value()).isEqualTo(2);
              Cache old = manager(context).getCache("acme-books");
              old.evict(2);

              manager(context).removeCache("acme-books");
              old.evict(3);

              assertThat(meters.get("larder.snapshot.restored").gauge().value()).isOne();
            });

    assertThat(directory.toFile().list()).noneMatch(file -> file.startsWith("acme"));
    application()
        .run(
            context ->
                assertThat(manager(context).getCacheNames()).containsExactly("globex-books"));
  }

  @Test
  void aCacheThatIsMadeAgainStartsEmptyAndIsSavedAgain() {
    saveTwoTenants();

    application()
        .run(
            context -> {
              manager(context).removeCache("acme-books");
              manager(context).getCache("acme-books").put(2, "Emma");
            });

    application()
        .run(
            context ->
                assertThat(manager(context).getCache("acme-books").getNativeCache().keys())
                    .containsExactly(2));
  }

  @Test
  void anotherProcessInTheDirectoryCannotSaveTheValuesBack() {
    saveTwoTenants();

    application()
        .run(
            saver ->
                application()
                    .run(
                        newer -> {
                          manager(newer).removeCache("acme-books");
                          saver.getBean(SnapshotFeature.class).saveNow();

                          assertThat(manager(saver).getCache("acme-books").get(1)).isNull();
                          assertThat(manager(newer).getCache("acme-books").get(1)).isNull();
                        }));

    application()
        .run(context -> assertThat(manager(context).getCache("acme-books").get(1)).isNull());
  }
}

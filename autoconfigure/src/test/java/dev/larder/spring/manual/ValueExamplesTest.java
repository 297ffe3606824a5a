package dev.larder.spring.manual;

import static dev.larder.spring.manual.ExampleApp.cache;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Hooks;
import dev.larder.Larder;
import dev.larder.Lease;
import dev.larder.RemovalCause;
import dev.larder.Weigher;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import dev.larder.spring.StandIn;
import dev.larder.spring.manual.ExampleApp.Book;
import dev.larder.spring.manual.ExampleApp.Books;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.util.function.ThrowingSupplier;

/** The examples of the guides to settings in code, weighers, hooks and what can be stored. */
class ValueExamplesTest {
  private final ExampleApp app = new ExampleApp();
  @TempDir Path folder;

  static class Sizes {
    @Bean
    LarderCustomizer smallReports() {
      return (name, builder) -> {
        if (name.startsWith("report-")) {
          builder.maxEntries(50);
        }
      };
    }

    @Bean
    Weigher<Object, String> textLength() {
      return (key, text) -> text.length();
    }
  }

  @Test
  void beansSizeACache() {
    app.from("docs/sizing.md", "textLength", Sizes.class)
        .run(
            context -> {
              cache(context, "pages").put("/", "Welcome");
              assertThat(cache(context, "pages").weight()).isEqualTo(7);
              IntStream.range(0, 60).forEach(key -> cache(context, "report-a").put(key, ""));
              assertThat(cache(context, "report-a").size()).isEqualTo(50);
            });
  }

  static class BookLog {
    private final Logger log = LoggerFactory.getLogger(BookLog.class);

    @Bean
    Hooks<Long, Book> bookLog() {
      return new Hooks<>() {
        @Override
        public void onInsert(Long id, Book book) {
          log.info("{} is new", id);
        }

        @Override
        public void onReuse(Long id, Book book) {
          log.info("{} is written again", id);
        }

        @Override
        public void onRemoval(Long id, Book book, RemovalCause cause) {
          log.info("{} left: {}", id, cause);
        }
      };
    }
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void hooksHearOfValuesComingAndGoing(CapturedOutput output) {
    app.from("docs/hooks.md", "bookLog", Books.class)
        .withBean("logConfiguration", BookLog.class)
        .run(
            context -> {
              List.of(1L, 1L, 404L).forEach(context.getBean(Books.class)::find);
              assertThat(output).contains("1 is new").doesNotContain("written again", "404 is new");
              cache(context, "books").put(1L, new Book(1, 7, 0));
              cache(context, "books").remove(1L);
              assertThat(output)
                  .containsSubsequence(
                      "1 is written again", "1 left: REPLACED", "1 left: EXPLICIT");
            });
  }

  private Path generate(Object id) {
    return ThrowingSupplier.of(() -> Files.writeString(folder.resolve("report"), "Report " + id))
        .get();
  }

  @Test
  void aLeaseLoadsAndHoldsAValue() {
    app.with()
        .run(
            context -> {
              LarderCacheManager cacheManager = context.getBean(LarderCacheManager.class);
              long id = 1;
              var out = new ByteArrayOutputStream();
              Larder<Object, Object> reports = cacheManager.getCache("reports").getNativeCache();

              try (Lease<Object> lease = reports.lease(id, this::generate)) {
                Files.copy((Path) lease.get(), out);
              }
              assertThat(out).hasToString("Report 1");
            });
  }

  @Test
  void aHookWritesBackWhatALoaderReads() {
    Map<String, Long> store = new ConcurrentHashMap<>();
    Larder<String, AtomicLong> views =
        Larder.<String, AtomicLong>builder()
            .maxEntries(1_000)
            .hooks(
                new Hooks<String, AtomicLong>() {
                  @Override
                  public void onRemoval(String page, AtomicLong count, RemovalCause cause) {
                    store.put(page, count.get());
                  }
                })
            .build();

    for (int view = 0; view < 3_000; view++) {
      String page = "/" + view % 1_500;
      try (Lease<AtomicLong> count =
          views.lease(page, key -> new AtomicLong(store.getOrDefault(key, 0L)))) {
        count.get().incrementAndGet();
      }
    }
    views.close();
    assertThat(store.values()).hasSize(1_500).containsOnly(2L);
  }

  static class StandIns {
    @Bean
    StandIn<Path, String> paths() {
      return StandIn.of(Path.class, Path::toString, Path::of);
    }
  }

  @Test
  void aStandInBringsAPathThroughARestart() {
    assertSurvivesARestart(Path.of("covers", "1.png"), StandIns.class);
  }

  @Test
  void anOwnCodecBringsAValueThroughARestart() {
    // The default codec refuses a calendar.
    assertSurvivesARestart(new GregorianCalendar(1815, 11, 23), JavaCodec.class);
  }

  private void assertSurvivesARestart(Object value, Class<?> beans) {
    app.from("docs/snapshots.md", "persistent", beans)
        .withPropertyValues("larder.snapshot.directory=" + folder)
        .run(context -> cache(context, "books").put(1L, value))
        .run(context -> assertThat(cache(context, "books").get(1L)).isEqualTo(value));
  }
}

package dev.larder.spring.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.LarderCacheManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.context.ApplicationContext;
import org.springframework.data.annotation.Id;
import org.springframework.data.keyvalue.repository.KeyValueRepository;
import org.springframework.data.map.repository.config.EnableMapRepositories;
import reactor.core.publisher.Mono;

/** Which hits bypass Spring, and what the list of a cache's methods says of them. */
class DirectHitsTest {
  private static final ApplicationContextRunner APP =
      Apps.annotated()
          .withBean(Forms.class)
          .withBean("byName", KeyGenerator.class, () -> (target, method, args) -> method.getName());

  /** A key that notes, whenever a cache hashes it, whether Spring's aspect is on the stack. */
  static final class Spy {
    final List<Boolean> throughSpring = new ArrayList<>();
    int reads;

    public Spy getSelf() {
      reads++;
      return this;
    }

    @Override
    public int hashCode() {
      String aspect = CacheAspectSupport.class.getName();
      throughSpring.add(
          StackWalker.getInstance()
              .walk(frames -> frames.anyMatch(frame -> frame.getClassName().equals(aspect))));
      return 1;
    }

    @Override
    public boolean equals(Object other) {
      return this == other;
    }
  }

  @CacheConfig(cacheNames = "forms")
  static class Forms {
    @Cacheable
    public String byDefault(Object a) {
      return "value";
    }

    @Cacheable(keyGenerator = "byName")
    public String generated(Object a) {
      return "value";
    }

    @Cacheable(key = "#a.self", unless = "#result == null")
    public Optional<String> property(Object a) {
      return Optional.of("value");
    }

    @Cacheable(key = "#root.methodName + ':' + #b", sync = true)
    public CompletableFuture<String> joined(String b) {
      return CompletableFuture.completedFuture("value");
    }

    @Cacheable(key = "{#p0, #a1}", condition = "#a != null and #b > 0")
    public Mono<String> list(Object a, int b) {
      return Mono.just("value");
    }

    @Cacheable(cacheNames = "others", key = "T(String).valueOf(#a)")
    public String spel(Object a) {
      return "value";
    }

    @Cacheable("others")
    @CacheEvict("elsewhere")
    public String evicting(Object a) {
      return "value";
    }

    @Cacheable("others")
    public CompletionStage<String> stage(Object a) {
      return CompletableFuture.completedFuture("value");
    }

    @Cacheable(cacheNames = "sums", key = "#a + #a")
    public String sum(Object a) {
      return "value";
    }

    @Cacheable(cacheManager = "foreign")
    public String foreign(Object a) {
      return hidden();
    }

    @Cacheable
    private String hidden() {
      return "value";
    }
  }

  interface Finder<K> {
    @Cacheable("found")
    String find(K id);
  }

  static class SpyFinder implements Finder<Spy> {
    @Override
    public String find(Spy id) {
      return "value";
    }
  }

  record Note(@Id String id) {}

  interface Notes extends KeyValueRepository<Note, String> {
    @Override
    @Cacheable(cacheNames = "notes", key = "#p0")
    Optional<Note> findById(String id);

    @Override
    @Cacheable("notes")
    long count();
  }

  @EnableMapRepositories(basePackageClasses = Notes.class, considerNestedRepositories = true)
  static class Repositories {}

  @Test
  void commonFormsAreDirectBeforeAndAfterTheirFirstCall() {
    APP.withBean(
            "cacheManager",
            LarderCacheManager.class,
            LarderCacheManager::new,
            b -> b.setPrimary(true))
        .withBean("foreign", CacheManager.class, () -> new ConcurrentMapCacheManager("forms"))
        .run(
            context -> {
              List<String> before = Apps.methods(context, "forms");
              Forms forms = context.getBean(Forms.class);
              for (int i = 0; i < 2; i++) {
                forms.byDefault("a");
                forms.generated("a");
                forms.joined("b");
                forms.list("a", 1).block();
                forms.foreign("a");
              }

              assertThat(Apps.cache(context, "forms").stats().hits()).isEqualTo(4);
              assertThat(Apps.methods(context, "forms"))
                  .isEqualTo(before)
                  .containsExactly(
                      "DirectHitsTest.Forms.byDefault(Object)",
                      "DirectHitsTest.Forms.generated(Object)",
                      "DirectHitsTest.Forms.joined(String)",
                      "DirectHitsTest.Forms.list(Object, int)",
                      "DirectHitsTest.Forms.property(Object)");
            });
  }

  @Test
  void hitBypassesSpringAndEachCallMakesItsKeyOnce() {
    APP.run(context -> assertThat(hitGoesThroughSpring(context)).isFalse());
  }

  @Test
  void otherMethodsSayWhyTheyAreNotDirect() {
    APP.run(
        context ->
            assertThat(Apps.methods(context, "others"))
                .containsExactly(
                    "DirectHitsTest.Forms.evicting(Object): It also puts or evicts, which Spring"
                        + " does on a hit too.",
                    "DirectHitsTest.Forms.spel(Object): Only SpEL can evaluate T(String) in its key"
                        + " or condition.",
                    "DirectHitsTest.Forms.stage(Object): It returns a"
                        + " java.util.concurrent.CompletionStage, which Spring adapts."));
  }

  @Test
  void valueThatOnlySpelCanHandleEndsTheShortcut() {
    APP.run(
        context -> {
          context.getBean(Forms.class).sum(1);
          assertThat(Apps.methods(context, "sums")).singleElement().asString().endsWith("(Object)");

          context.getBean(Forms.class).sum(1.5);

          assertThat(Apps.cache(context, "sums").keys()).containsExactly(3.0, 2);
          assertThat(Apps.methods(context, "sums")).singleElement().asString().contains("SpEL");
        });
  }

  @Test
  void resolverThatIsPointedAtAnotherManagerIsObeyed() {
    APP.run(
        context -> {
          context.getBean(Forms.class).byDefault("a");
          CacheManager other = new ConcurrentMapCacheManager();
          other.getCache("forms").put("a", "the other's");

          var resolver = context.getBean(CacheAspectSupport.class).getCacheResolver();
          ((SimpleCacheResolver) resolver).setCacheManager(other);

          assertThat(context.getBean(Forms.class).byDefault("a")).isEqualTo("the other's");
        });
  }

  static Stream<Named<ApplicationContextRunner>> withoutTheShortcut() {
    return Stream.of(
        Named.of("direct-hits is false", APP.withPropertyValues("larder.direct-hits=false")),
        Named.of("own interceptor", Apps.withOwnInterceptor().withBean(Forms.class)));
  }

  @ParameterizedTest
  @MethodSource("withoutTheShortcut")
  void cachesWithoutTheShortcut(ApplicationContextRunner app) {
    app.run(
        context -> {
          assertThat(hitGoesThroughSpring(context)).isTrue();
          assertThat(Apps.methods(context, "sums"))
              .singleElement()
              .asString()
              .containsAnyOf("larder.direct-hits is false.", "has its own interceptor");
        });
  }

  @Test
  void aspectThatIsNoInterceptorIsListedAndGetsTheResolver() {
    CacheAspectSupport aspect = new CacheAspectSupport() {};
    aspect.setCacheOperationSource(new AnnotationCacheOperationSource());
    APP.withBean(CacheAspectSupport.class, () -> aspect)
        .run(
            context -> {
              assertThat(aspect.getCacheResolver()).isInstanceOf(FillResolver.class);
              assertThat(Apps.methods(context, "sums")).anyMatch(line -> line.contains("AspectJ"));
            });
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void springsTraceStillShowsEveryLookup(CapturedOutput output) {
    LoggingSystem logging = LoggingSystem.get(getClass().getClassLoader());
    APP.run(
        context -> {
          logging.setLogLevel("org.springframework.cache", LogLevel.TRACE);
          try {
            context.getBean(Forms.class).byDefault("traced");
            context.getBean(Forms.class).byDefault("traced");
            assertThat(Apps.methods(context, "sums")).singleElement().asString().contains("TRACE");
          } finally {
            logging.setLogLevel("org.springframework.cache", null);
          }

          assertThat(output).contains("No cache entry for key 'traced'", "key 'traced' found");
          assertThat(hitGoesThroughSpring(context)).isFalse();
        });
  }

  @Test
  @SuppressWarnings("unchecked")
  void annotationOnAGenericInterfaceIsDirectAndListedOnce() {
    Apps.annotated()
        .withBean(SpyFinder.class)
        .run(
            context -> {
              Finder<Spy> finder = context.getBean(Finder.class);
              Spy spy = new Spy();
              finder.find(spy);
              spy.throughSpring.clear();

              finder.find(spy);

              assertThat(spy.throughSpring).containsOnly(false);
              assertThat(Apps.methods(context, "found"))
                  .containsExactly("DirectHitsTest.SpyFinder.find(Spy)");
            });
  }

  @Test
  void repositoryIsDirectAndListedByItsInterface() {
    Apps.annotated()
        .withUserConfiguration(Repositories.class)
        .run(
            context -> {
              List<String> before = Apps.methods(context, "notes");
              Notes notes = context.getBean(Notes.class);
              Note note = notes.save(new Note("a"));
              notes.findById("a");
              notes.count();
              notes.deleteAll();

              assertThat(notes.findById("a")).contains(note);
              assertThat(notes.count()).isEqualTo(1);
              assertThat(Apps.methods(context, "notes"))
                  .isEqualTo(before)
                  .containsExactly(
                      "DirectHitsTest.Notes.count()", "DirectHitsTest.Notes.findById(String)");
            });
  }

  private static boolean hitGoesThroughSpring(ApplicationContext context) {
    Forms forms = context.getBean(Forms.class);
    Spy spy = new Spy();
    forms.property(spy);
    assertThat(spy.reads).as("keys made by a miss").isEqualTo(1);
    spy.throughSpring.clear();

    assertThat(forms.property(spy)).contains("value");

    assertThat(spy.reads).as("keys made by a miss and a hit").isEqualTo(2);
    assertThat(spy.throughSpring).as("lookups of a hit").hasSize(1);
    return spy.throughSpring.get(0);
  }
}

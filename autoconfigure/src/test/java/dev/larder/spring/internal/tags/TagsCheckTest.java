package dev.larder.spring.internal.tags;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.reflection;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTagger;
import dev.larder.spring.CacheTags;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aot.generate.DefaultGenerationContext;
import org.springframework.aot.generate.GenerationContext;
import org.springframework.aot.generate.InMemoryGeneratedFiles;
import org.springframework.aot.generate.NameGenerator;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCache;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.aot.ApplicationContextAotGenerator;
import org.springframework.data.annotation.Id;
import org.springframework.data.keyvalue.core.KeyValueTemplate;
import org.springframework.data.keyvalue.repository.support.KeyValueRepositoryFactory;
import org.springframework.data.map.MapKeyValueAdapter;
import org.springframework.data.repository.Repository;
import org.springframework.javapoet.ClassName;

/** Where the annotations are found, and what happens where they cannot work. */
@ExtendWith(OutputCaptureExtension.class)
class TagsCheckTest {
  private final ApplicationContextRunner bare =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(LarderAutoConfiguration.class));
  private final ApplicationContextRunner runner = bare.withUserConfiguration(Caching.class);

  @EnableCaching
  static class Caching {}

  static class Reading {
    @Cacheable("books")
    @CacheTags("${tags:#id}")
    public String find(long id) {
      return "book";
    }
  }

  static class Writing {
    @CacheEvictTags("${tags:#id}")
    public void rename(long id) {}
  }

  static class StoringNothing {
    @CacheTags("#id")
    public void find(long id) {}
  }

  static class Final {
    @CacheEvictTags("#id")
    public final void rename(long id) {}
  }

  static class TooEarly {
    @CacheEvictTags(value = "#result", beforeInvocation = true)
    public long rename(long id) {
      return id;
    }
  }

  static class Misnamed {
    @CacheEvictTags(value = "#id", cacheNames = "boks")
    public void rename(long id) {}
  }

  interface Finder {
    @Cacheable("books")
    @CacheTags("'id:' + #id")
    String find(long id);

    @CacheEvictTags("'id:' + #id")
    String rename(long id);
  }

  static class Implementation implements Finder {
    @Override
    @CacheTags("'own'")
    public String find(long number) {
      return "book";
    }

    @Override
    public String rename(long number) {
      return "renamed";
    }
  }

  record Row(@Id Long id) {}

  @CacheTags("'own'")
  interface Rows extends Finder, Repository<Row, Long> {
    @Override
    default String find(long id) {
      return "book";
    }

    @Override
    default String rename(long id) {
      return "renamed";
    }
  }

  interface Untagged {
    @Cacheable("books")
    default String find(long id) {
      return "book";
    }
  }

  @CacheTags("'own'")
  interface Inheriting extends Untagged, Repository<Row, Long> {}

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          author:1 | single quotes
          books | Write 'books' for the text
          'a' + id | or #id for an argument
          #{#id} | without #{ and }
          #element | There is no #element
          @tenant.id | There is no bean tenant
          "" | is empty
          """)
  void aMistakeStopsStartUpWithTheMethodsName(String text, String problem) {
    ApplicationContextRunner mistaken = runner.withPropertyValues("tags=" + text);

    assertRefused(mistaken.withBean(Reading.class), "@CacheTags", "Reading.find(long)", problem);
    assertRefused(mistaken.withBean(Writing.class), "Writing.rename(long)", problem);
  }

  @Test
  void soDoesAMethodOnWhichItCannotWork() {
    assertRefused(runner.withBean(StoringNothing.class), "find(long)", "stores nothing");
    assertRefused(runner.withBean(Final.class), "rename(long)", "final");
    assertRefused(runner.withBean(TooEarly.class), "rename(long)", "beforeInvocation");
    assertRefused(runner.withBean(Writing.class).withPropertyValues("tags=#result"), "void");
    assertRefused(
        runner.withBean(Misnamed.class).withPropertyValues("spring.cache.cache-names=books"),
        "rename(long)",
        "boks");
  }

  @Test
  void soDoesAnAspectThatIsNoInterceptor() {
    CacheAspectSupport woven = new CacheAspectSupport() {};
    woven.setCacheOperationSource(new AnnotationCacheOperationSource());
    ApplicationContextRunner weaving =
        bare.withBean("woven", CacheAspectSupport.class, () -> woven);

    assertRefused(weaving.withBean(Reading.class), "AspectJ mode", "CacheTagger");
    assertRefused(weaving.withBean(Writing.class), "AspectJ mode", "evictTags");
  }

  @Test
  void underAnotherInterceptorAMethodThatStartUpDidNotSeeFailsItsCall() {
    CacheInterceptor own = new CacheInterceptor() {};
    own.setCacheOperationSource(new AnnotationCacheOperationSource());

    bare.withBean("own", CacheInterceptor.class, () -> own)
        .run(
            context -> {
              ProxyFactory proxies = new ProxyFactory(new Reading());
              proxies.addAdvice(own);

              assertThatThrownBy(() -> ((Reading) proxies.getProxy()).find(1))
                  .hasMessageContainingAll("Reading.find(long)", "CacheTagger");
            });
  }

  @Test
  void whereLarderIsNotInTheCallThatIsLogged(CapturedOutput log) {
    runner
        .withBean(ConcurrentMapCacheManager.class)
        .withBean(Writing.class)
        .run(context -> assertThat(log).containsPattern("Writing, have no effect.*provider"));
    new ApplicationContextRunner()
        .withUserConfiguration(Caching.class, LarderCacheManager.class, Reading.class)
        .run(context -> assertThat(log).containsPattern("Reading, have no effect.*not active"));
    runner
        .withBean(LarderCacheManager.class)
        .withBean(
            "foreign", CacheResolver.class, () -> call -> List.of(new ConcurrentMapCache("books")))
        .withBean(Resolved.class)
        .run(context -> context.getBean(Resolved.class).find());
    assertThat(log).containsPattern("Resolved.find has no effect on a .*ConcurrentMapCache");
  }

  static class Resolved {
    @Cacheable(cacheResolver = "foreign")
    @CacheTags("'all'")
    public String find() {
      return "book";
    }
  }

  @Test
  void theyAreFoundOnAnInterfaceAndOnARepository() {
    for (Supplier<Finder> bean :
        List.<Supplier<Finder>>of(Implementation::new, () -> repository(Rows.class))) {
      runner
          .withBean(Finder.class, bean)
          .run(
              context -> {
                Finder finder = context.getBean(Finder.class);
                finder.find(1);
                finder.find(2);

                finder.rename(1);
                assertThat(managed(context, "books").engine().keys()).containsExactly(2L);

                context.getBean(LarderCacheManager.class).evictTags("own");
                assertThat(managed(context, "books").engine().keys()).isEmpty();
              });
    }
  }

  @Test
  void aRepositorysTagsThatAnInheritedMethodWouldLackStopStartUp() {
    assertRefused(
        runner.withBean(Inheriting.class, () -> repository(Inheriting.class)),
        "Untagged.find",
        "Declare that method again");
  }

  @Test
  void aMethodThatStoresWithoutTagsBesideOneWithThemIsLogged(CapturedOutput log) {
    runner
        .withBean(Reading.class)
        .withBean(Untagged.class, () -> new Untagged() {})
        .run(context -> assertThat(log).containsPattern("Reading.find has .*Untagged.find stores"));
  }

  private static <T> T repository(Class<T> type) {
    return new KeyValueRepositoryFactory(new KeyValueTemplate(new MapKeyValueAdapter()))
        .getRepository(type);
  }

  static class HiddenTagger {
    @Bean
    Object tagger(CacheManager manager) {
      manager.getCache("early");
      return (CacheTagger) cache -> List.of("acme");
    }
  }

  @Test
  void aTaggerThatACacheWasMadeWithoutStopsStartUp() {
    assertRefused(runner.withUserConfiguration(HiddenTagger.class), "'tagger'", "return type");
  }

  @Test
  void aCacheMayHaveTagsOnlyIfSomethingCanGiveThem() {
    runner
        .withBean(Reading.class)
        .run(
            context -> {
              assertThat(managed(context, "books").mayHaveTags()).isTrue();
              assertThat(managed(context, "others").mayHaveTags()).isFalse();
            });
    runner
        .withBean(CacheTagger.class, () -> cache -> List.of())
        .run(context -> assertThat(managed(context, "others").mayHaveTags()).isTrue());
  }

  @Test
  void aMethodThatStartUpDidNotSeeIsTaggedAndDropsWhatMayHaveBeenRestored(@TempDir Path folder) {
    runner
        .withPropertyValues(
            "larder.caches.books.persistent=true", "larder.snapshot.directory=" + folder)
        .withBean("lazy", Object.class, Reading::new, definition -> definition.setLazyInit(true))
        .run(
            context -> {
              ManagedCache books = managed(context, "books");
              assertThat(books.mayHaveTags()).isFalse();
              books.engine().put(1L, "restored without tags");

              assertThat(((Reading) context.getBean("lazy")).find(1)).isEqualTo("book");

              context.getBean(LarderCacheManager.class).evictTags("1");
              assertThat(books.engine().size()).isZero();
            });
  }

  @Test
  void aNativeImageKeepsWhatTheExpressionsReach() {
    try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
      context.register(TaggedShelf.class);
      GenerationContext generation =
          new DefaultGenerationContext(
              new NameGenerator(ClassName.get("app", "App")), new InMemoryGeneratedFiles());

      new ApplicationContextAotGenerator().processAheadOfTime(context, generation);

      assertThat(generation.getRuntimeHints())
          .matches(reflection().onType(TaggedShelf.Book.class))
          .matches(reflection().onType(CacheTags.class))
          .matches(reflection().onType(CacheEvictTags.class));
    }
  }

  private static ManagedCache managed(ApplicationContext context, String name) {
    context.getBean(LarderCacheManager.class).getCache(name);
    return context.getBean(CacheRegistry.class).find(name);
  }

  private static void assertRefused(ApplicationContextRunner app, String... words) {
    app.run(context -> assertThat(context).getFailure().hasMessageContainingAll(words));
  }
}

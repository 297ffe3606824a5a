package dev.larder.spring.internal.each;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.reflection;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheTtl;
import dev.larder.spring.CacheableEach;
import dev.larder.spring.internal.each.Shelves.Book;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.description.modifier.Ownership;
import net.bytebuddy.description.modifier.SyntheticState;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy.UsingLookup;
import net.bytebuddy.implementation.StubMethod;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aot.generate.DefaultGenerationContext;
import org.springframework.aot.generate.InMemoryGeneratedFiles;
import org.springframework.aot.generate.NameGenerator;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.aot.ApplicationContextAotGenerator;
import org.springframework.javapoet.ClassName;

/** What becomes of the annotations before the first call. */
class EachCheckTest extends EachTestBase {

  /** Marks a type whose one method stops start-up with this text. */
  @Retention(RetentionPolicy.RUNTIME)
  @interface Says {
    String value();
  }

  @Says("no parameter for the ids")
  interface NoIds {
    @CacheEvictEach("books")
    void find(Long id);
  }

  @Says("More than one of its parameters")
  interface TwoCollections {
    @CacheableEach("books")
    Map<Long, Book> find(List<Long> ids, List<String> fields);
  }

  @Says("cannot make a SortedSet")
  interface SortedIds {
    @CacheableEach("books")
    Map<Long, Book> find(SortedSet<Long> ids);
  }

  @Says("cannot answer with a Future")
  interface PlainFuture {
    @CacheableEach("books")
    Future<Map<Long, Book>> find(List<Long> ids);
  }

  @Says("Its values are Optionals")
  interface Optionals {
    @CacheableEach("books")
    Map<Long, Optional<Book>> find(List<Long> ids);
  }

  @Says("Set id, as in id = \"#element.id\"")
  interface ListWithoutId {
    @CacheableEach("books")
    List<Book> find(List<Long> ids);
  }

  @Says("Remove id")
  interface MapWithId {
    @CacheableEach(cacheNames = "books", id = "#element.id")
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("of type Long, and the keys of its Map of type String")
  interface MapByTitle {
    @CacheableEach("books")
    Map<String, Book> find(long[] ids);
  }

  @Says("Its id has a mistake")
  interface BrokenId {
    @CacheableEach(cacheNames = "books", id = "#element.(")
    List<Book> find(List<Long> ids);
  }

  @Says("Its unless has a mistake. There is no #book")
  interface UnknownVariable {
    @CacheableEach(cacheNames = "books", unless = "#book == null")
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("or #id for an argument")
  interface BareWord {
    @CacheEvictEach(cacheNames = "books", key = "id")
    void find(List<Long> ids);
  }

  @Says("Its condition is needed before there is an #element")
  interface EarlyElement {
    @CacheableEach(cacheNames = "books", condition = "#element != null")
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("Its key uses all of #ids")
  interface KeyOfAll {
    @CacheableEach(cacheNames = "books", key = "#ids")
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("Its key is the same for all ids")
  interface KeyOfNone {
    @CacheableEach(cacheNames = "books", key = "#shop")
    Map<Long, Book> find(String shop, List<Long> ids);
  }

  @Says("hides the parameter of that name")
  interface HiddenParameter {
    @CacheableEach(cacheNames = "books", key = "#id")
    Map<Long, Book> find(long id, List<Long> books);
  }

  @Says("both a key and a keyGenerator")
  interface TwoKeys {
    @CacheableEach(cacheNames = "books", key = "#id", keyGenerator = "own")
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("batchSize is negative")
  interface NegativeSize {
    @CacheableEach(cacheNames = "books", batchSize = -1)
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("It names no cache")
  interface Nameless {
    @CacheableEach
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("It also has @CacheEvictEach")
  interface Both {
    @CacheableEach("books")
    @CacheEvictEach("books")
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("would cache the whole answer too")
  interface AlsoCacheable {
    @CacheableEach("books")
    @Cacheable("books")
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("There is no #book")
  interface BrokenTtl {
    @CacheableEach("books")
    @CacheTtl("#book.life")
    Map<Long, Book> find(List<Long> ids);
  }

  @Says("private, static or final")
  static class FinalMethod {
    @CacheEvictEach("books")
    public final void find(List<Long> ids) {}
  }

  @Says("Its key has a mistake")
  @Lazy
  static class LazyBean {
    LazyBean() {
      throw new AssertionError("The check must not make a lazy bean");
    }

    @CacheEvictEach(cacheNames = "books", key = "#id +")
    public void find(List<Long> ids) {}
  }

  static Stream<Class<?>> mistakes() {
    return Stream.of(EachCheckTest.class.getDeclaredClasses())
        .filter(type -> type.isAnnotationPresent(Says.class));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  <T> void aMistakeStopsStartUpWithTheMethodAndTheFix(Class<T> type) {
    if (type.isInterface()) {
      context.registerBean(
          type, () -> ProxyFactory.getProxy(type, (MethodInterceptor) call -> null));
    }

    assertThatIllegalStateException()
        .isThrownBy(() -> start(type, Caching.class))
        .withMessageContainingAll(
            type.getSimpleName(), ".find(", type.getAnnotation(Says.class).value());
  }

  /** An aspect without an advisor, as AspectJ mode has. */
  static class Woven {
    @Bean
    CacheAspectSupport aspect() {
      CacheAspectSupport aspect = new CacheAspectSupport() {};
      aspect.setCacheOperationSource(new AnnotationCacheOperationSource());
      return aspect;
    }
  }

  static class Evicting {
    @CacheEvictEach("books")
    public void forget(List<Long> ids) {}
  }

  @Test
  void aspectJModeStopsStartUp() {
    assertThatIllegalStateException()
        .isThrownBy(() -> start(Evicting.class, Woven.class))
        .withMessageContainingAll("Evicting.forget(List)", "AspectJ");
  }

  @Test
  void theStaticCopyThatKotlinMakesOfASuspendingFunctionIsNoMistake() throws Exception {
    Class<?> compiled =
        new ByteBuddy()
            .subclass(Object.class)
            .name(getClass().getPackageName() + ".KotlinBooks")
            .defineMethod(
                "forget$suspendImpl", void.class, Ownership.STATIC, SyntheticState.SYNTHETIC)
            .withParameters(List.class)
            .intercept(StubMethod.INSTANCE)
            .annotateMethod(Evicting.class.getMethod("forget", List.class).getAnnotations())
            .make()
            .load(getClass().getClassLoader(), UsingLookup.of(MethodHandles.lookup()))
            .getLoaded();

    assertThat(start(compiled, Caching.class)).isNotNull();
  }

  static class WarmUp {
    @Bean
    SmartInitializingSingleton warmer(BatchLibrary library) {
      return () -> library.some(ids(1, 2));
    }
  }

  @Test
  void cachingBeginsWhenSpringsDoes() {
    start(BatchLibrary.class, Caching.class, WarmUp.class);

    assertThat(books().size()).isEqualTo(2);
  }

  static class Native {
    @CacheableEach(cacheNames = "books", id = "#element.id")
    public List<Book> find(List<Long> ids) {
      return List.of();
    }
  }

  @Test
  void aNativeImageKeepsWhatTheExpressionsReach() {
    context.register(Caching.class, WithLarder.class, Native.class);
    var generation =
        new DefaultGenerationContext(
            new NameGenerator(ClassName.get("app", "App")), new InMemoryGeneratedFiles());

    new ApplicationContextAotGenerator().processAheadOfTime(context, generation);

    for (Class<?> type : List.of(Book.class, EachRoot.class, CacheableEach.class)) {
      assertThat(generation.getRuntimeHints())
          .matches(
              reflection().onType(type).withMemberCategory(MemberCategory.INVOKE_PUBLIC_METHODS));
    }
  }
}

package dev.larder.spring.internal.ttl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.reflection;

import dev.larder.spring.CacheTtl;
import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.cache.EntryRules;
import java.io.EOFException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.time.Instant;
import java.time.Year;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import kotlin.coroutines.Continuation;
import kotlin.sequences.SequenceScope;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aot.generate.DefaultGenerationContext;
import org.springframework.aot.generate.GenerationContext;
import org.springframework.aot.generate.InMemoryGeneratedFiles;
import org.springframework.aot.generate.NameGenerator;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.aot.ApplicationContextAotGenerator;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.javapoet.ClassName;

/** What becomes of {@link CacheTtl} before the first call. */
class TtlCheckTest {
  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(LarderAutoConfiguration.class))
          .withUserConfiguration(Caching.class);

  @EnableCaching
  static class Caching {}

  static class Prices {
    @Cacheable("prices")
    @CacheTtl("${ttl}")
    public String find(long id) {
      return "price";
    }
  }

  static class Evicting {
    @CacheEvict("prices")
    @CacheTtl("1m")
    public void forget() {}
  }

  record Token(Instant expiresAt) {}

  static class Tokens {
    @Cacheable("tokens")
    @CacheTtl("T(java.time.Year).isLeap(4) ? #result.expiresAt() : null")
    public CompletableFuture<Token> find() {
      return new CompletableFuture<>();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          30 | has no unit
          soon | is not a duration
          -5s | is negative
          ${missing} | missing
          '#result.(' | EL1
          '#{#result.ttl}' | without #{ and }
          '#idd.ttl' | There is no #idd
          '#id' | A number has no unit
          @policy.ttl(#id) | There is no bean policy
          T(Duration).ofSeconds(#id) | Type cannot be found
          """)
  void aMistakeStopsStartUpWithTheMethodsName(String text, String problem) {
    runner
        .withBean(Prices.class)
        .withPropertyValues("ttl=" + text)
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasMessageContainingAll("Prices.find(long)", problem));
  }

  @Test
  void anExpressionSeesTheArgumentsOfASuspendingFunction() throws Exception {
    Method suspending = SequenceScope.class.getMethod("yield", Object.class, Continuation.class);
    AnnotationSite site =
        new AnnotationSite(
            MergedAnnotation.of(CacheTtl.class, Map.of("value", "#value")), suspending, false);

    EntryRules rules =
        new TtlExpression("#value", site, new DefaultListableBeanFactory())
            .forCall(new Object[] {Duration.ofSeconds(7), null});

    assertThat(rules.lifetimeOf("result").fromNow()).hasSeconds(7);
  }

  @Test
  void soDoesAMethodThatStoresNothing() {
    runner
        .withBean(Evicting.class)
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasMessageContainingAll("Evicting.forget()", "stores nothing"));
  }

  @Test
  void soDoesAnAspectThatIsNoInterceptor() {
    CacheAspectSupport woven = new CacheAspectSupport() {};
    woven.setCacheOperationSource(new AnnotationCacheOperationSource());

    runner
        .withBean(Tokens.class)
        .withBean("woven", CacheAspectSupport.class, () -> woven)
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasMessageContainingAll("Tokens.find()", "AspectJ mode"));
  }

  @Test
  void aNativeImageKeepsWhatExpressionsAndSettingsName() {
    try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
      TestPropertyValues.of("larder.defaults.stale-if-error-except=java.io.EOFException")
          .applyTo(context);
      context.register(Tokens.class);
      GenerationContext generation =
          new DefaultGenerationContext(
              new NameGenerator(ClassName.get("app", "App")), new InMemoryGeneratedFiles());

      new ApplicationContextAotGenerator().processAheadOfTime(context, generation);

      assertThat(generation.getRuntimeHints())
          .matches(
              reflection()
                  .onType(Token.class)
                  .withMemberCategory(MemberCategory.INVOKE_PUBLIC_METHODS))
          .matches(reflection().onType(Year.class))
          .matches(reflection().onType(EOFException.class));
    }
  }
}

package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Typed.properties;
import static dev.larder.spring.internal.settings.Typed.variables;
import static dev.larder.spring.internal.settings.Typed.yaml;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import dev.larder.spring.internal.redis.ClusterAutoConfiguration;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.PropertySource;

class LoadingSettingsTest {
  private static final String EXCEPT = "larder.caches.a.stale-if-error-except";

  private static ApplicationContextRunner application(String settings) {
    return new ApplicationContextRunner()
        .withUserConfiguration(Caching.class)
        .withConfiguration(
            AutoConfigurations.of(
                LarderAutoConfiguration.class,
                CodecAutoConfiguration.class,
                ClusterAutoConfiguration.class))
        .withPropertyValues(
            Stream.of(settings.split(" +")).map(line -> "larder." + line).toArray(String[]::new));
  }

  private static CacheSettings cache(PropertySource<?>... sources) {
    return Typed.start(List.of("a"), sources).forCache("a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "8m|PT8M",
        "80%|80%",
        "80 %|80%",
        "12,5%|12.5%",
        "33.3%|33.3%",
        "0.8|80%",
        "none|null"
      })
  void readsARefreshAsAnAgeOrAShare(String text, String expected) {
    assertThat(
            String.valueOf(
                cache(properties("larder.defaults.refresh-after=" + text)).refreshAfter()))
        .isEqualTo(expected);
  }

  @Test
  void readsAListOfExceptionsInEveryForm() {
    assertThat(
            List.of(
                yaml(EXCEPT + ": [x.A, x.B]"),
                yaml(EXCEPT + ":\n  - x.A\n  - x.B.class"),
                properties(EXCEPT + "=x.A, x.B # gone"),
                properties(EXCEPT + "=[\"x.A\", \"x.B\"]"),
                variables("LARDER_CACHES_A_STALEIFERROREXCEPT=x.A,x.B"),
                variables(
                    "LARDER_CACHES_A_STALE_IF_ERROR_EXCEPT_0=x.A",
                    "LARDER_CACHES_A_STALE_IF_ERROR_EXCEPT_1_=x.B")))
        .allSatisfy(
            source -> assertThat(cache(source).staleIfErrorExcept()).containsExactly("x.A", "x.B"));
  }

  @Test
  void aListIsReplacedWhole() {
    String inherited = "larder.defaults.stale-if-error-except: [x.A, x.B]\n";

    assertThat(cache(yaml(inherited)).staleIfErrorExcept()).containsExactly("x.A", "x.B");
    assertThat(cache(yaml(inherited + EXCEPT + ": [x.C]")).staleIfErrorExcept())
        .containsExactly("x.C");
    assertThat(cache(yaml(inherited + EXCEPT + ": none")).staleIfErrorExcept()).isEmpty();
    assertThat(cache(yaml(inherited + EXCEPT + ": []")).staleIfErrorExcept()).isEmpty();
    assertThat(
            cache(properties(EXCEPT + "=x.C"), yaml(EXCEPT + ": [x.A, x.B]")).staleIfErrorExcept())
        .containsExactly("x.C");
  }

  @Test
  void noneTurnsEachOff() {
    assertThat(
            cache(
                yaml(
                    """
                    larder:
                      defaults: {ttl: 1h, null-ttl: 1s, refresh-after: 1m, load-timeout: 1s, cluster: shared, cluster-sync: true}
                      caches:
                        a: {ttl: none, null-ttl: none, refresh-after: none, load-timeout: none, cluster: none, cluster-sync: none}
                    """)))
        .isEqualTo(cache());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          caches.a.ttl=1m caches.a.refresh-after=1m | caches.a.refresh-after | not below larder.caches.a.ttl
          caches.a.ttl=1m defaults.refresh-after=5m | defaults.refresh-after | not below larder.caches.a.ttl
          defaults.ttl=1m caches.a.refresh-after=5m | caches.a.refresh-after | not below larder.defaults.ttl
          caches.a.refresh-after=100% | caches.a.refresh-after | out of range
          caches.a.refresh-after=0% | caches.a.refresh-after | out of range
          caches.a.refresh-after=80 | caches.a.refresh-after | has no unit
          caches.a.load-timeout=0 | caches.a.load-timeout | out of range
          caches.a.null-ttl=-1s | caches.a.null-ttl | is negative
          defaults.stale-if-error-except=IOException | defaults.stale-if-error-except | There is no class
          caches.a.stale-if-error-except[0]=java.lang.Error caches.a.stale-if-error-except[1]=java.lang.String | except[1] | not an exception
          caches.a.stale-if-error-except=java.io.* | stale-if-error-except | not a list of classes
          defaults.cluster-sync=true defaults.load-timeout=1s | defaults.cluster-sync | no cluster: shared
          cluster.enabled=false defaults.ttl=1m defaults.cluster=shared caches.a.cluster-sync=true | a.cluster-sync | no load-timeout
          """)
  void aMistakeStopsStartUp(String settings, String blamed, String problem) {
    application(settings)
        .run(
            context ->
                assertThat(NestedExceptionUtils.getMostSpecificCause(context.getStartupFailure()))
                    .isInstanceOf(InvalidSettingException.class)
                    .hasMessageContainingAll(blamed, problem));
  }

  @Test
  void anExceptedFailureReachesItsCallerWhereAnotherIsHidden() {
    application(
            "defaults.ttl=0 defaults.stale-if-error=1h defaults.stale-if-error-except=java.io.IOException")
        .run(
            context -> {
              Cache cache = context.getBean(CacheManager.class).getCache("a");
              cache.put(1, "old");
              cache.put(2, "old");

              assertThat(cache.<Object>get(1, () -> Integer.valueOf("one"))).isEqualTo("old");
              assertThatThrownBy(
                      () ->
                          cache.get(
                              2,
                              () -> {
                                throw new EOFException();
                              }))
                  .hasCauseInstanceOf(IOException.class);
            });
  }

  @Test
  void withTheClusterOffACacheIsLocalAndNeedsNoRedis() {
    ApplicationContextRunner clustered =
        application(
                "caches.a.ttl=1m caches.a.cluster=shared caches.a.cluster-sync=true caches.a.load-timeout=1s")
            .withClassLoader(
                new FilteredClassLoader("org.springframework.data.redis", "io.lettuce"));

    clustered.run(context -> assertThat(context).hasFailed());
    clustered
        .withPropertyValues("larder.cluster.enabled=false")
        .run(
            context -> {
              Cache cache = context.getBean(CacheManager.class).getCache("a");
              cache.get(1, () -> "one");

              assertThat(cache.get(1, String.class)).isEqualTo("one");
              assertThat(context.getBean(LarderSettings.class).forCache("a").clusterSync())
                  .isFalse();
            });
  }

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}
}

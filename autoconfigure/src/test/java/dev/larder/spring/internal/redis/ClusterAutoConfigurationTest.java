package dev.larder.spring.internal.redis;

import static dev.larder.spring.internal.redis.Eventually.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.internal.settings.InvalidSettingException;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.TypeReference;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.core.NestedExceptionUtils;

class ClusterAutoConfigurationTest {
  private final ApplicationContextRunner runner =
      new ApplicationContextRunner().withUserConfiguration(Deployment.Application.class);
  private final ApplicationContextRunner withoutClient =
      runner.withClassLoader(new FilteredClassLoader("org.springframework.data.redis"));

  @Test
  void withoutAClusteredCacheNeedsNoClientAndStartsNoThread() {
    withoutClient.run(
        context -> {
          context.getBean(CacheManager.class).getCache("local").put("k", "v");
          assertThat(threads()).isEmpty();
        });
  }

  @Test
  void withoutTheClientNamesTheDependency() {
    withoutClient
        .withPropertyValues("larder.defaults.cluster=invalidate", "larder.defaults.ttl=1m")
        .run(
            context ->
                assertThat(NestedExceptionUtils.getMostSpecificCause(context.getStartupFailure()))
                    .isInstanceOf(InvalidSettingException.class)
                    .hasMessageContainingAll(
                        "larder.defaults.cluster", "spring-boot-starter-data-redis"));
  }

  @Test
  void withoutAConnectionFactorySaysSo() {
    runner
        .withPropertyValues(Deployment.SETTINGS)
        .run(
            context ->
                assertThat(NestedExceptionUtils.getMostSpecificCause(context.getStartupFailure()))
                    .isInstanceOf(InvalidSettingException.class)
                    .hasMessageContaining("RedisConnectionFactory bean"));
  }

  @Test
  void hintsCoverTheScriptsAndSimpleKey() {
    RuntimeHints hints = new RuntimeHints();
    new ClusterAutoConfiguration.Hints().registerHints(hints, null);

    assertThat(
            RuntimeHintsPredicates.resource()
                .forResource(TypeReference.of(Script.class), "fill.lua"))
        .accepts(hints);
    assertThat(RuntimeHintsPredicates.reflection().onType(SimpleKey.class)).accepts(hints);
  }

  private static List<String> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.startsWith("larder-redis"))
        .toList();
  }

  @Nested
  class WithRedis {
    @RegisterExtension final Deployment deployment = new Deployment();

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void anApplicationWithoutANameIsWarned(CapturedOutput log) {
      deployment.start();
      assertThat(log).doesNotContain("larder.cluster.namespace");

      deployment.start("spring.application.name=");
      assertThat(log).contains("Set spring.application.name or larder.cluster.namespace");
    }

    @Test
    void closingLeavesNoThreadOrConnection() {
      AppInstance a = deployment.start();
      a.shop().sharedMono("k", () -> "v").block();
      assertThat(threads()).isNotEmpty();

      a.close();

      await().until(() -> threads().isEmpty());
      await().until(() -> deployment.redis.<String>call("CLIENT", "LIST").lines().count() == 1);
    }

    @Test
    void statusAndMetersShowConnectionAndLagAlsoForACacheMadeLater() {
      AppInstance a = deployment.start("larder.defaults.cluster=shared");
      MeterRegistry meters = new SimpleMeterRegistry();
      a.context().getBean(ClusterMeters.class).bindTo(meters);
      a.cache("late").put("k", "v");
      deployment.settle(a);
      a.cache("late").get("missing");
      Map<String, Object> healthy =
          Map.of("mode", "shared", "connected", true, "lag", "PT0S", "serving", true, "queued", 0);
      await().until(() -> a.status("late").equals(healthy));
      assertThat(read(meters, "connected")).isOne();
      assertThat(read(meters, "changes", "direction", "sent")).isOne();
      assertThat(read(meters, "lookups", "result", "miss")).isOne();

      a.cutOff();
      a.cache("late").get("missing");

      assertThat(read(meters, "connected")).isZero();
      assertThat(read(meters, "lookups", "result", "unanswered")).isOne();
      await().until(() -> read(meters, "lag") > 0);
      assertThat(a.status("late").get("problem")).asString().startsWith("Redis is away");
    }

    private double read(MeterRegistry meters, String name, String... tags) {
      return meters
          .get("larder.cluster." + name)
          .tag("cache", "late")
          .tags(tags)
          .meter()
          .measure()
          .iterator()
          .next()
          .getValue();
    }
  }
}

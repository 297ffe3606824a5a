package dev.larder.spring.internal.autoconfigure;

import static dev.larder.spring.internal.autoconfigure.Contexts.CACHING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import dev.larder.Hooks;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.settings.InvalidSettingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.core.NestedExceptionUtils;

class StartupFailureTest {

  private static void assertFails(ApplicationContextRunner runner, String... message) {
    runner.run(
        context -> {
          assertThat(context).hasFailed();
          assertThat(NestedExceptionUtils.getMostSpecificCause(context.getStartupFailure()))
              .isInstanceOf(InvalidSettingException.class)
              .hasMessageContainingAll(message);
        });
  }

  @EnableCaching
  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class Application {}

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void theReportNamesThePropertyItsLineAndTheFix(@TempDir Path folder, CapturedOutput log)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("shop.yml"), "larder:\n  caches:\n    books:\n      tll: 5m\n");
    SpringApplicationBuilder application =
        new SpringApplicationBuilder(Application.class).web(WebApplicationType.NONE);
    assertThatRuntimeException()
        .isThrownBy(() -> application.run("--spring.config.location=" + file.toUri()));
    assertThat(log.getAll())
        .containsSubsequence(
            "APPLICATION FAILED TO START",
            "Property: larder.caches.books.tll",
            "shop.yml",
            "4:12",
            "Action:",
            "Did you mean larder.caches.books.ttl?");
  }

  @Test
  void aMissingBeanIsFoundBeforeItsCacheIsUsed() {
    assertFails(
        CACHING
            .withBean("audit", Hooks.class, () -> new Hooks<>() {})
            .withPropertyValues("larder.caches.a.hooks=adit"),
        "no bean named 'adit'",
        "larder.caches.a.hooks",
        "one of these: audit");
  }

  @Test
  void aBeanOfAnotherType() {
    assertFails(
        CACHING
            .withBean("text", String.class, () -> "")
            .withPropertyValues("larder.defaults.expiry=text"),
        "java.lang.String, not a dev.larder.Expiry");
  }

  @Test
  void aCaffeineSpecLeftBehindIsTranslated() {
    assertFails(
        CACHING.withPropertyValues(
            "spring.cache.caffeine.spec=maximumSize=500, expireAfterAccess=600s,expireAfterWrite=1h,recordStats"),
        "Property: spring.cache.caffeine.spec",
        "larder.defaults.max-entries=500",
        "larder.defaults.time-to-idle=600s",
        "larder.defaults.ttl=1h",
        "statistics are always on");
  }

  @Test
  void redisSettingsLeftBehindAreTranslated() {
    assertFails(
        CACHING.withPropertyValues(
            "spring.cache.redis.time-to-live=60000", "spring.cache.redis.cacheNullValues=false"),
        "larder.defaults.ttl=60000ms",
        "larder.defaults.cache-null-values=false",
        "larder.defaults.cluster=shared");
  }

  @Test
  void redisNoExpiryIsNotTranslatedToAlreadyExpired() {
    for (String none : new String[] {"0", "0s", "PT0S", "-1"}) {
      assertFails(
          CACHING.withPropertyValues("spring.cache.redis.time-to-live=" + none),
          "# time-to-live: this meant no expiry");
    }
  }

  @Test
  void jcacheSettingsLeftBehind() {
    assertFails(
        CACHING.withPropertyValues("spring.cache.jcache.config=classpath:ehcache.xml"),
        "larder.caches.<name>.max-entries");
  }

  @Test
  void larderAsBootsCacheType() {
    assertFails(CACHING.withPropertyValues("spring.cache.type=larder"), "Remove the property");
  }

  @Test
  void aDeclaredManagerWhileLarderIsOff() {
    assertFails(
        CACHING.withBean(LarderCacheManager.class).withPropertyValues("larder.enabled=false"),
        "Property: larder.enabled",
        "LarderCacheManager bean");
  }

  @Test
  void aSwitchThatIsNeitherOnNorOff() {
    assertFails(CACHING.withPropertyValues("larder.enabled=ture"), "Write true or false");
  }
}

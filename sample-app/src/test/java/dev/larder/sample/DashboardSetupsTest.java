package dev.larder.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.Keys;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;

/** The dashboard in a real browser, in applications that are set up in other ways. */
class DashboardSetupsTest {
  @AutoClose private static Browser browser;

  @TempDir private Path directory;

  @BeforeAll
  static void start() {
    browser = Browser.start();
    browser.emulate(1280, 1000, "light");
  }

  @Test
  void followsAMovedActuatorAndOffersNoButtonUnderDefaultAccess() {
    try (Instance app =
        bare(
            List.of(),
            "management.server.port=0",
            "management.server.address=127.0.0.1",
            "management.server.base-path=/ops",
            "management.endpoints.web.base-path=/manage",
            "management.endpoints.web.path-mapping.larder=data",
            "management.endpoints.web.path-mapping.larderui=pages/caches")) {
      String port = app.context.getEnvironment().getProperty("local.management.port");
      browser.open("http://127.0.0.1:" + port + "/ops/manage/pages/caches");
      browser.shows("#empty", "No caches yet");

      books(app).put("token", "secret");

      browser.shows("#range", "Keys show as fingerprints");
      assertThat(browser.text("body")).doesNotContain("token", "secret");
      assertThat(browser.texts("button, .button"))
          .containsExactly("Pause", "Show coldest first", "Previous", "Next");
    }
    browser.shows("#trouble", "The application does not answer.", "from its last answer");
  }

  @Test
  void showsAPageOfManyCachesAndFindsTheOthers() {
    try (Instance app = bare(List.of(), "larder.caches[*-books].ttl=1h")) {
      CacheManager manager = app.context.getBean(CacheManager.class);
      IntStream.range(1000, 1200).forEach(tenant -> manager.getCache(tenant + "-books"));
      manager.getCache("prices");
      browser.open(app.url("/actuator/larderui"));
      browser.shows("#found", "Showing 50 of 201");
      browser.shows("#name", "prices");

      browser.click("#match");
      browser.press("1199");
      browser.shows("#found", "Showing 1 of 1");
      browser.click("#caches .card");
      browser.shows("#name", "1199-books");

      browser.open(app.url("/actuator/larderui#cache=1198-books"));
      browser.shows("#name", "1198-books");
      assertThat(browser.texts("#caches .name")).hasSize(51);
    }
  }

  @Test
  void saysWhatToExposeWhenTheLarderEndpointIsNot() {
    try (Instance app = bare(List.of(), "management.endpoints.web.exposure.include=larderui")) {
      browser.open(app.url("/actuator/larderui"));

      browser.shows("#trouble", "Add larder to management.endpoints.web.exposure.include");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"session", "cookie"})
  void buttonsWorkUnderCsrfProtectionAndExplainARefusal(String tokenStore) {
    try (Instance app =
        bare(
            List.of(SignIn.class),
            "token-store=" + tokenStore,
            "server.servlet.context-path=/shop",
            "management.endpoint.larder.access=unrestricted")) {
      List.of(1, 2).forEach(key -> books(app).put(key, "value"));
      browser.open(app.url("/shop/actuator/larderui"));
      browser.click("#username");
      browser.press("admin", Keys.TAB, "secret", Keys.ENTER);

      browser.click("#entries button");
      browser.shows("#notice", "Evicted #");
      assertThat(books(app).get(2)).isNull();

      browser.driver.manage().deleteAllCookies();
      browser.click("#entries button");
      browser.shows("#notice", "Refused", "CSRF");
      browser.shows("#trouble", "You are not signed in");
      assertThat(books(app).get(1)).isNotNull();
    }
  }

  @Test
  void showsRedisAndItsLagAndThenItsLoss() throws Exception {
    try (LocalRedis redis = new LocalRedis();
        Instance app = redis.join(directory, "snapshots")) {
      browser.open(app.url("/actuator/larderui#cache=books"));
      browser.shows("#cluster-state", "shared", "Connected\nYes", "Lag");

      redis.stop();

      browser.shows("#cluster-state", "Redis is away", "Connected\nNo");
      assertThat(browser.text(".card[aria-current=true]")).contains("Problem");
      browser.screenshot("redis-away");
    }
  }

  /** Starts an application that has no caches, and none of the catalogue's settings. */
  private Instance bare(List<Class<?>> extras, String... settings) {
    Stream<String> basics =
        Stream.of(
            "spring.config.name=none",
            "server.address=127.0.0.1",
            "management.endpoints.web.exposure.include=*");
    return new Instance(
        Stream.concat(Stream.of(Bare.class), extras.stream()).toList(),
        directory,
        Stream.concat(basics, Stream.of(settings)).toArray(String[]::new));
  }

  private static Cache books(Instance app) {
    return app.context.getBean(CacheManager.class).getCache("books");
  }

  // These two lack @Configuration so that the catalogue's component scan passes them over.

  @EnableCaching
  @EnableAutoConfiguration(
      exclude = {DataRedisAutoConfiguration.class, DataSourceAutoConfiguration.class})
  static class Bare {}

  @EnableWebSecurity
  static class SignIn {

    @Bean
    SecurityFilterChain security(HttpSecurity http, Environment environment) {
      if (environment.getRequiredProperty("token-store").equals("cookie")) {
        http.csrf(csrf -> csrf.spa());
      }
      return http.authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
          .formLogin(Customizer.withDefaults())
          .build();
    }

    @Bean
    UserDetailsService users() {
      return name -> User.withUsername(name).password("{noop}secret").roles("ADMIN").build();
    }
  }
}

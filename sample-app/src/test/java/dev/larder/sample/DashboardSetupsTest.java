package dev.larder.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.Cookie;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriver.Options;
import org.springframework.cache.Cache;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.userdetails.ReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.csrf.CookieServerCsrfTokenRepository;
import org.springframework.security.web.server.csrf.CsrfToken;
import org.springframework.security.web.server.csrf.ServerCsrfTokenRequestAttributeHandler;
import org.springframework.web.server.WebFilter;
import reactor.core.publisher.Mono;

/** The dashboard in applications that are set up in other ways than the catalogue. */
class DashboardSetupsTest extends DashboardFixture {
  private static final String UNRESTRICTED = "management.endpoint.larder.access=unrestricted";
  private static final String EVICT = "#entries tr:not(.evicted) .action button";
  private static final UserDetails ADMIN =
      User.withUsername("admin").password("{noop}secret").roles("ADMIN").build();

  @Test
  void followsAMovedActuatorToItsOwnPort() {
    try (Instance moved =
        bare(
            List.of(),
            UNRESTRICTED,
            "management.server.port=0",
            "management.server.address=127.0.0.1",
            "management.server.base-path=/ops",
            "management.endpoints.web.base-path=/manage",
            "management.endpoints.web.path-mapping.larder=data",
            "management.endpoints.web.path-mapping.larderui=pages/caches")) {
      String port = moved.context.getEnvironment().getProperty("local.management.port");
      browser.open("http://127.0.0.1:" + port + "/ops/manage/pages/caches/");
      browser.shows("#empty", "No caches yet");

      cache(moved, "books").put("token", "secret");
      browser.comesToShow("#legend", "Keys show as fingerprints");
      browser.click(".key");
      browser.shows("#explanation", "Cached and fresh.");
      assertThat(browser.text("body")).doesNotContain("token", "secret");
      browser.click("#key-evict");

      browser.shows("#notice", "Evicted #");
      assertThat(cache(moved, "books").get("token")).isNull();
    }
    browser.comesToShow("#trouble", "The application does not answer.", "from its last answer");
  }

  @Test
  void saysWhatToExposeWhenTheLarderEndpointIsNot() {
    try (Instance lone = bare(List.of(), "management.endpoints.web.exposure.include=larderui")) {
      browser.open(lone.url("/actuator/larderui"));

      browser.shows("#trouble", "Add larder to management.endpoints.web.exposure.include");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"session", "cookie"})
  void outlivesASessionUnderCsrfProtection(String tokenStore) {
    try (Instance guarded =
        bare(
            List.of(SignIn.class),
            UNRESTRICTED,
            "token-store=" + tokenStore,
            "server.servlet.context-path=/shop")) {
      assertOutlivesASession(guarded, "/shop/actuator/larderui", "JSESSIONID");
    }
  }

  @Test
  void outlivesASessionOnWebFlux() {
    try (Instance guarded =
        bare(
            List.of(ReactiveSignIn.class),
            UNRESTRICTED,
            "spring.main.web-application-type=reactive")) {
      assertOutlivesASession(guarded, "/actuator/larderui/", "SESSION");

      // As when the application keeps the token where a script cannot read it.
      browser.evaluate("Object.defineProperty(document, 'cookie', {value: ''}) && null");
      browser.click(EVICT);
      browser.shows("#notice", "Refused, and nothing was changed.", "CSRF");
      assertThat(cache(guarded, "books").get(1)).isNotNull();
    }
  }

  @Test
  void saysWhetherAChangeReachedRedisOrIsQueued(@TempDir Path directory) throws Exception {
    try (LocalRedis redis = new LocalRedis();
        Instance member = redis.join(directory, "snapshots")) {
      browser.open(member.url("/actuator/larderui#cache=books"));
      browser.click("#cluster summary");
      browser.comesToShow("#cluster", "shared, connected", "Lag", "Serving\nYes");
      browser.type("#search", "1");
      browser.click("#explain");
      browser.shows("#explanation", "Redis\nHas no copy");
      browser.click("#key-evict");
      browser.shows("#notice .good", "This instance did not hold 1. Sent to every instance.");
      browser.click("#clear");
      browser.shows("#confirm-effect", "on every instance");
      browser.click("#confirm");
      browser.shows("#notice .good", "Cleared books of 0 entries. Sent to every instance.");

      redis.stop();

      browser.comesToShow("#detail", "Redis is away", "not connected");
      assertThat(browser.text(".card[aria-current=true]")).contains("Problem");
      browser.click("#clear");
      browser.shows("#confirm-effect", "once Redis is back");
      browser.click("#confirm");
      browser.shows("#notice .warning", "Cleared books", "queued");
      browser.screenshot("redis-away");
    }
  }

  private static void assertOutlivesASession(Instance guarded, String path, String sessionCookie) {
    Cache books = cache(guarded, "books");
    List.of(1, 2, 3).forEach(key -> books.put(key, "value"));
    browser.open(guarded.url(path));
    signIn();
    browser.click(EVICT);
    browser.shows("#notice", "Evicted #");
    assertThat(books.get(3)).isNull();
    browser.tick();

    // To the server, an expired session is one whose id it does not know.
    Options cookies = browser.driver.manage();
    cookies.addCookie(
        new Cookie(sessionCookie, "expired", cookies.getCookieNamed(sessionCookie).getPath()));
    browser.click(EVICT);
    browser.shows("#notice", "Not sent. You are not signed in");
    browser.showsOnly("#pulse", "Signed out");
    browser.tick();

    browser.inTabOpenedBy("#trouble a", DashboardSetupsTest::signIn);
    browser.comesToShow("#pulse", "Live");
    browser.click(EVICT);
    browser.shows("#notice", "Evicted #");
    assertThat(books.get(2)).isNull();
  }

  private static void signIn() {
    browser.click("#username");
    browser.press("admin", Keys.TAB, "secret", Keys.ENTER);
    browser.showsOnly("#name", "books");
  }

  // These lack @Configuration so that the catalogue's component scan passes them over.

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
      return new InMemoryUserDetailsManager(ADMIN);
    }
  }

  @EnableWebFluxSecurity
  static class ReactiveSignIn {

    @Bean
    SecurityWebFilterChain security(ServerHttpSecurity http) {
      return http.authorizeExchange(exchanges -> exchanges.anyExchange().authenticated())
          .formLogin(Customizer.withDefaults())
          .csrf(
              csrf ->
                  csrf.csrfTokenRepository(CookieServerCsrfTokenRepository.withHttpOnlyFalse())
                      .csrfTokenRequestHandler(new ServerCsrfTokenRequestAttributeHandler()))
          .build();
    }

    /** WebFlux sets the token's cookie only if something subscribes to the token. */
    @Bean
    WebFilter csrfCookie() {
      return (exchange, chain) ->
          exchange
              .<Mono<?>>getRequiredAttribute(CsrfToken.class.getName())
              .then(chain.filter(exchange));
    }

    @Bean
    ReactiveUserDetailsService users() {
      return name -> Mono.just(User.withUserDetails(ADMIN).build());
    }
  }
}

package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Typed.properties;
import static dev.larder.spring.internal.settings.Typed.read;
import static dev.larder.spring.internal.settings.Typed.start;
import static dev.larder.spring.internal.settings.Typed.variables;
import static dev.larder.spring.internal.settings.Typed.yaml;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;

/** The names of caches and of settings. */
class NamesTest {

  private static PropertySource<?> cache(String key) {
    return yaml("larder:\n  caches:\n    \"" + key + "\":\n      ttl: 5s");
  }

  @ParameterizedTest
  @CsvSource({
    "userProfiles,userProfiles",
    "user-profiles,userProfiles",
    "my_cache,my_cache",
    "x:y,x:y",
    "a b/c,a b/c",
    "книги,книги",
    "[com.foo],com.foo",
    "[a[0].b],a[0].b",
    "ttl,ttl",
    "42,42"
  })
  void findsACachesSettings(String key, String name) {
    LarderSettings settings = start(List.of(name, "другие"), cache(key));
    assertThat(settings.forCache(name).ttl()).hasSeconds(5);
    assertThat(settings.forCache("другие").ttl()).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "USERPROFILES,userProfiles",
    "USER_PROFILES,userProfiles",
    "MY_CACHE,my-cache",
    "COM_FOO,com.foo"
  })
  void aVariableOverridesOneFieldOfTheFile(String variable, String name) {
    LarderSettings settings =
        start(
            List.of(name),
            variables(
                "LARDER_CACHES_" + variable + "_TTL=9s",
                "LARDER_CACHES_" + variable + "_MAX_ENTRIES=3"),
            properties(
                "larder.caches[" + name + "].ttl=1s",
                "larder.caches[" + name + "].ttl-jitter=0.5"));
    assertThat(settings.forCache(name))
        .extracting("ttl.seconds", "maxEntries", "ttlJitter")
        .containsExactly(9L, 3L, 0.5);
  }

  @Test
  void refusesADottedNameWithoutBrackets() {
    assertThatThrownBy(() -> read(cache("com.foo"))).hasMessageContaining("'[com.foo]'");
  }

  @Test
  void refusesTwoSpellingsInOneFileUnlessBothAreCaches() {
    PropertySource<?> file =
        properties("larder.caches.my-cache.ttl=1s", "larder.caches.my_cache.ttl=2s");
    assertThatThrownBy(() -> start(List.of("my-cache"), file)).hasMessageContaining("ambiguous");
    LarderSettings settings = start(List.of("my-cache", "my_cache"), file);
    assertThat(settings.forCache("my-cache").ttl()).hasSeconds(1);
    assertThat(settings.forCache("my_cache").ttl()).hasSeconds(2);
  }

  @Test
  void bracketsMeanOneCacheExactly() {
    LarderSettings settings =
        start(List.of(), properties("larder.caches[a-b].ttl=1s", "larder.caches[a_b].ttl=2s"));
    assertThat(settings.forCache("a_b").ttl()).hasSeconds(2);
    assertThat(settings.forCache("ab").ttl()).isNull();
  }

  @Test
  void refusesAVariableThatCouldMeanTwoCaches() {
    assertThatThrownBy(
            () -> start(List.of("my-cache", "myCache"), variables("LARDER_CACHES_MYCACHE_TTL=1s")))
        .hasMessageContaining("'my-cache' or 'myCache'");
    assertThatThrownBy(
            () ->
                start(
                    List.of(),
                    variables("LARDER_CACHES_AB_TTL=1s"),
                    properties("larder.caches[a-b].ttl=1s", "larder.caches[a_b].ttl=2s")))
        .hasMessageContaining("'a-b' or 'a_b'");
  }

  @Test
  void refusesSettingsForACacheOutsideTheFixedSet() {
    assertThatThrownBy(
            () ->
                start(
                    List.of(),
                    properties("spring.cache.cache-names=books", "larder.caches.boks.ttl=1s")))
        .hasMessageContaining("Did you mean 'books'?");
  }

  @Test
  void reportsNamesThatMeanNoKnownCache() {
    LarderSettings settings =
        read(
            variables("LARDER_CACHES_AUTORS_TTL=1s"),
            properties("larder.caches.boks.ttl=1s", "larder.caches.Books.ttl=1s"));
    assertThat(settings.check(List.of("books")))
        .containsExactly(
            new LarderSettings.Unclaimed("AUTORS", false),
            new LarderSettings.Unclaimed("boks", true));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          larder.caches.a.tll                | Did you mean larder.caches.a.ttl?
          larder.caches.a.max-entires        | Did you mean larder.caches.a.max-entries?
          larder.defaults.expire-after-write | Did you mean larder.defaults.ttl?
          larder.defaults.colour             | max-entries, max-memory
          larder.snapshot.directroy          | Did you mean larder.snapshot.directory?
          larder.ttl                         | larder.defaults.ttl
          larder.cache.a.ttl                 | larder.caches.<name>.ttl
          larder.defaults.transaction-aware  | Move it to larder.transaction-aware.
          larder.caches.a                    | larder.caches.<name>.<setting>
          """)
  void refusesAnUnknownSettingAndNamesTheFix(String key, String fix) {
    assertThatThrownBy(() -> read(properties(key + "=1")))
        .hasMessageContaining("Property: " + key)
        .hasMessageContaining("application.properties] - 1:")
        .hasMessageContaining(fix);
  }

  @Test
  void refusesOneSettingWithTwoValuesInOneFile() {
    assertThatThrownBy(
            () ->
                start(
                    List.of(),
                    properties("larder.defaults.max-entries=1", "larder.defaults.maxEntries=2")))
        .hasMessageContaining("twice");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LARDER_CACHES_BOOKS_TLL",
        "LARDER_DEFAULT_TTL",
        "LARDER_SNAPSHOT_DIR",
        "LARDER_ENABLE",
        "LARDER_TTL"
      })
  void refusesAMisspeltVariable(String variable) {
    assertThatThrownBy(() -> read(variables(variable + "=1s"))).hasMessageContaining(variable);
  }

  @Test
  void leavesVariablesThatAreNotSettingsAlone() {
    LarderSettings settings =
        read(
            variables(
                "LARDER_HOME=/opt",
                "LARDER_PORT=tcp://localhost:80",
                "LARDER_SERVICE_HOST=x",
                "LARDER=1",
                "LARDER_DEFAULTS_TTL=1s"));
    assertThat(settings.forCache("any").ttl()).hasSeconds(1);
  }

  @Test
  void readsVariablesUnderTheApplicationsPrefix() {
    ConfigurableEnvironment environment =
        Typed.environment(variables("OTHER_LARDER_DEFAULTS_TTL=1s", "SHOP_LARDER_DEFAULTS_TTL=2s"));
    SpringApplicationBuilder application =
        new SpringApplicationBuilder(Object.class)
            .web(WebApplicationType.NONE)
            .environment(environment)
            .environmentPrefix("shop");
    try (ConfigurableApplicationContext context = application.run()) {
      assertThat(LarderSettings.from(context.getEnvironment()).forCache("any").ttl()).hasSeconds(2);
    }
  }

  @Test
  void acceptsHeadingsWithNothingUnderThem() {
    LarderSettings settings =
        start(List.of(), yaml("larder:\n  defaults:\n  snapshot:\n  caches:\n    a:\n    b: {}\n"));
    assertThat(settings.forCache("a").maxEntries()).isEqualTo(10_000);
  }

  @Test
  void readsASourceThatCannotListItsKeys() {
    PropertySource<?> opaque =
        new PropertySource<Object>("opaque") {
          @Override
          public Object getProperty(String name) {
            return name.equals("larder.defaults.ttl") ? "3s" : null;
          }
        };
    assertThat(read(opaque).forCache("any").ttl()).hasSeconds(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"defaults:\n    ttl:10m", "caches:\n    books:\n      ttl:\u00a010m"})
  void aColonWithoutItsSpaceIsNamedAsTheCause(String section) {
    assertThatThrownBy(() -> read(yaml("larder:\n  " + section)))
        .hasMessageContaining("ordinary space after each colon");
  }
}

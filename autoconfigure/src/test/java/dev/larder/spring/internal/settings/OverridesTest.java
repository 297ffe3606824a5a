package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Typed.variables;
import static dev.larder.spring.internal.settings.Typed.yaml;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;

/** What a source that ranks higher does to the values below it. */
class OverridesTest {

  private static PropertySource<?> source(String name, String prefix, String assignments) {
    Map<String, Object> values =
        Arrays.stream(assignments.split(" "))
            .map(assignment -> assignment.split("=", 2))
            .collect(Collectors.toMap(parts -> prefix + parts[0], parts -> parts[1]));
    return new MapPropertySource(name, values);
  }

  private static CacheSettings layered(String prefix, String profile, String base) {
    LarderSettings settings =
        Typed.read(source("profile", prefix, profile), source("base", prefix, base));
    // Features look at the settings before the caches are known.
    assertThat(settings.anyCache(CacheSettings::persistent)).isFalse();
    settings.check(List.of("books"));
    return settings.forCache("books");
  }

  @ParameterizedTest
  @ValueSource(strings = {"larder.defaults.", "larder.caches.books."})
  void onlyTheWinnerIsRead(String prefix) {
    assertThat(layered(prefix, "ttl=5s", "ttl=${CACHE_TTL}").ttl()).hasSeconds(5);
    assertThat(layered(prefix, "ttl=5s", "ttl=soon").ttl()).hasSeconds(5);
    assertThat(layered(prefix, "max-entries=5", "max-memory=${ROOM}").maxEntries()).isEqualTo(5);
    assertThatThrownBy(() -> layered(prefix, "ttl=${CACHE_TTL}", "ttl=5s"))
        .hasMessageContaining("placeholder");
  }

  @Test
  void aVariableOverridesAnUnreadableValueUnderAnotherSpelling() {
    LarderSettings settings =
        Typed.start(
            List.of(),
            variables("LARDER_CACHES_MY_BOOKS_TTL=5s", "LARDER_ENABLED=true"),
            yaml("larder:\n  enabled: ${ON}\n  caches.myBooks.ttl: ${CACHE_TTL}"));
    assertThat(settings.forCache("myBooks").ttl()).hasSeconds(5);
  }

  @Test
  void anUnreadableValueStopsStartUpThoughNothingUsesItsCache() {
    assertThatThrownBy(() -> Typed.start(List.of(), yaml("larder.caches.later.ttl: soon")))
        .hasMessageContaining("is not a duration");
  }

  @Test
  void anEmptyValueIsAsIfNotSet() {
    assertThat(layered("larder.defaults.", "ttl=${CACHE_TTL:}", "ttl=5s").ttl()).hasSeconds(5);
    CacheSettings cache =
        layered("larder.", "caches.books.ttl= caches.books.max-memory=", "defaults.ttl=5s");
    assertThat(cache).extracting("ttl.seconds", "maxEntries").containsExactly(5L, 10_000L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          max-memory=1KB           | max-entries=5            |   | 1024 |   |
          max-entries=5            | max-memory=1KB weigher=w | 5 |      |   |
          max-entries=5            | max-weight=9 weigher=w   | 5 |      |   |
          max-memory=1KB           | max-weight=9 weigher=w   |   | 1024 |   |
          max-memory=1KB weigher=b | max-weight=9 weigher=w   |   | 1024 |   | b
          max-weight=7             | max-weight=9 weigher=w   |   |      | 7 | w
          max-memory=1KB           | max-memory=9KB weigher=b |   | 1024 |   | b
          """)
  void theHigherSourcesBoundWins(
      String profile, String base, Long entries, Long bytes, Long weight, String weigher) {
    for (String prefix : List.of("larder.defaults.", "larder.caches.books.")) {
      CacheSettings cache = layered(prefix, profile, base);
      assertThat(cache)
          .extracting("maxEntries", "maxWeight", "weigher")
          .containsExactly(entries, weight, weigher);
      assertThat(cache.maxMemory() == null ? null : cache.maxMemory().toBytes()).isEqualTo(bytes);
    }
  }

  @Test
  void anotherProvidersSettingCanBeWithdrawn() {
    String prefix = "spring.cache.caffeine.";
    assertThatNoException()
        .isThrownBy(
            () ->
                OtherProviders.requireNone(
                    Typed.environment(
                        source("profile", prefix, "spec="),
                        source("base", prefix, "spec=${SPEC}"))));
  }
}

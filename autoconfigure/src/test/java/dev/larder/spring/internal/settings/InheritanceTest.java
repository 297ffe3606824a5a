package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Typed.properties;
import static dev.larder.spring.internal.settings.Typed.variables;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Policy;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InheritanceTest {

  private static LarderSettings start(String... lines) {
    String[] full = Arrays.stream(lines).map(line -> "larder." + line).toArray(String[]::new);
    return Typed.start(List.of(), properties(full));
  }

  @Test
  void hasTheDocumentedDefaults() {
    LarderSettings settings = Typed.start(List.of(), properties("spring.application.name=shop"));
    assertThat(settings.forCache("any"))
        .isEqualTo(
            new CacheSettings(
                10_000L,
                null,
                null,
                null,
                null,
                Policy.LRU,
                null,
                null,
                0,
                null,
                null,
                null,
                false,
                true,
                null,
                null,
                null,
                List.of(),
                null,
                null,
                null,
                2,
                false,
                ClusterMode.NONE,
                false,
                true));
    assertThat(settings.global())
        .isEqualTo(
            new GlobalSettings(
                false,
                true,
                100_000,
                null,
                new GlobalSettings.Snapshot(null, Duration.ofMinutes(5), Duration.ofHours(24), ""),
                new GlobalSettings.Serialization(List.of()),
                new GlobalSettings.Cluster(
                    "shop", Duration.ofMillis(250), Duration.ofSeconds(30))));
  }

  @Test
  void inheritsFieldByField() {
    LarderSettings settings = start("defaults.ttl=1h", "defaults.policy=lfu", "caches.a.ttl=1m");
    assertThat(settings.forCache("a").ttl()).hasMinutes(1);
    assertThat(settings.forCache("a").policy()).isEqualTo(Policy.LFU);
    assertThat(settings.forCache("named-later").ttl()).hasHours(1);
  }

  @Test
  void aCachesOwnSettingBeatsADefaultFromAStrongerSource() {
    LarderSettings settings =
        Typed.read(variables("LARDER_DEFAULTS_TTL=1h"), properties("larder.caches.a.ttl=1m"));
    assertThat(settings.forCache("a").ttl()).hasMinutes(1);
  }

  @Test
  void noneTurnsAnInheritedDurationOrBeanOff() {
    CacheSettings cache =
        start("defaults.ttl=1h", "defaults.hooks=audit", "caches.a.ttl=none", "caches.a.hooks=NONE")
            .forCache("a");
    assertThat(cache.ttl()).isNull();
    assertThat(cache.hooks()).isNull();
  }

  @Test
  void aCachesBoundReplacesAnInheritedOneAndItsWeigher() {
    LarderSettings settings =
        start(
            "defaults.max-weight=9",
            "defaults.weigher=rows",
            "caches.counted.max-entries=5",
            "caches.sized.max-memory=1MB",
            "caches.weighed.max-weight=7");
    assertThat(settings.forCache("counted"))
        .extracting("maxEntries", "maxWeight", "weigher")
        .containsExactly(5L, null, null);
    assertThat(settings.forCache("sized"))
        .extracting("maxEntries", "maxWeight", "weigher")
        .containsOnlyNulls();
    assertThat(settings.forCache("weighed"))
        .extracting("maxWeight", "weigher")
        .containsExactly(7L, "rows");
  }

  @Test
  void aWeigherOfBytesIsInheritedWithAnotherMemoryBound() {
    LarderSettings settings =
        start("defaults.max-memory=9MB", "defaults.weigher=bytes", "caches.a.max-memory=1MB");
    assertThat(settings.forCache("a").weigher()).isEqualTo("bytes");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          caches.a.max-entries=1 caches.a.max-memory=1MB | caches.a.max-memory | one bound
          defaults.max-entries=1 defaults.max-weight=1   | defaults.max-weight | one bound
          caches.a.max-weight=1                          | caches.a.max-weight | no weigher
          caches.a.weigher=w                             | caches.a.weigher    | never be asked
          defaults.weigher=w                             | defaults.weigher    | never be asked
          caches.a.persistent=true                       | caches.a.persistent | larder.snapshot.directory
          defaults.cluster=shared                        | defaults.cluster    | no ttl
          defaults.cluster=invalidate defaults.ttl=1m caches.a.ttl=none | defaults.cluster | the cache 'a'
          defaults.close-on-removal=true caches.a.persistent=true snapshot.directory=d | defaults.close-on-removal | persistent
          caches.a.close-on-removal=true caches.a.cluster=shared caches.a.ttl=1m | caches.a.close-on-removal | cluster: shared
          """)
  void refusesContradictions(String lines, String blamed, String cause) {
    assertThatThrownBy(() -> start(lines.split(" ")))
        .isInstanceOf(InvalidSettingException.class)
        .hasMessageContaining("Property: larder." + blamed)
        .hasMessageContaining(cause);
  }

  @Test
  void incompleteDefaultsAreFineWhenNoCacheCanBeLeftWithThem() {
    LarderSettings settings =
        Typed.start(
            List.of(),
            properties(
                "spring.cache.cache-names=a",
                "larder.defaults.cluster=shared",
                "larder.caches.a.ttl=1m"));
    assertThat(settings.forCache("a").cluster()).isEqualTo(ClusterMode.SHARED);
  }

  @Test
  void aFeatureCanBlameTheSettingThatAskedForIt() {
    LarderSettings settings = start("caches.a.cluster=shared", "caches.a.ttl=1m");
    assertThatThrownBy(
            () ->
                settings.forbid(
                    cache -> cache.cluster() != ClusterMode.NONE, "cluster", "No.", "Add it."))
        .hasMessageContaining("Property: larder.caches.a.cluster")
        .hasMessageContaining("application.properties] - 1:25");
  }
}

package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Typed.properties;
import static dev.larder.spring.internal.settings.Typed.read;
import static dev.larder.spring.internal.settings.Typed.variables;
import static dev.larder.spring.internal.settings.Typed.yaml;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Policy;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.env.PropertySource;
import org.springframework.util.unit.DataSize;

class ValuesTest {

  private static List<PropertySource<?>> inEachSource(String setting, String value) {
    String variable = setting.toUpperCase(Locale.ROOT);
    return List.of(
        yaml("larder:\n  defaults:\n    " + setting + ": " + value),
        properties("larder.defaults." + setting + "=" + value + " "),
        variables("LARDER_DEFAULTS_" + variable.replace('-', '_') + "=" + value),
        variables("LARDER_DEFAULTS_" + variable.replace("-", "") + "=" + value));
  }

  private static void assertReads(
      String setting, String value, Function<CacheSettings, Object> field, Object expected) {
    for (PropertySource<?> source : inEachSource(setting, value)) {
      assertThat(field.apply(read(source).forCache("any")))
          .as(source.getName())
          .isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "64MB",
        "64mb",
        "64 MB",
        "64Mb",
        "64MiB",
        "65_536KB",
        "67108864B",
        "64M",
        "64m",
        "64Mi",
        "0.0625g",
        "0,0625 GB",
        "64 megabytes",
        "67,108,864 bytes",
        "\"64MB\"",
        "64MB # for now"
      })
  void readsSizes(String value) {
    assertReads("max-memory", value, CacheSettings::maxMemory, DataSize.ofMegabytes(64));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "10m",
        "10M",
        "10 m",
        "PT10M",
        "pt10m",
        "600s",
        "600_000ms",
        "10 minutes",
        "10min",
        "600 sec",
        "9m60s",
        "9m 60s",
        "9.5m 30s",
        "9,5m 30s",
        "9 minutes and 60 seconds",
        "9 min, 60 sec",
        "'10m'",
        "10m # ten"
      })
  void readsDurations(String value) {
    assertReads("ttl", value, CacheSettings::ttl, Duration.ofMinutes(10));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "20000", "20_000", "20 000", "+20000", "20k", "20 K", "20,000", "0.02M", "2e4", "20'000"
      })
  void readsCounts(String value) {
    assertReads("max-entries", value, CacheSettings::maxEntries, 20_000L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"s3-fifo", "S3_FIFO", "s3fifo", "S3-Fifo"})
  void readsPolicies(String value) {
    assertReads("policy", value, CacheSettings::policy, Policy.S3_FIFO);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.1", ".1", "10%", "10 %", "0,1"})
  void readsShares(String value) {
    assertReads("ttl-jitter", value, CacheSettings::ttlJitter, 0.1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"false", "FALSE", "no", "Off"})
  void readsFlags(String value) {
    assertReads("size-advice", value, CacheSettings::sizeAdvice, false);
  }

  @Test
  void readsFractionsAndLargeNumbers() {
    assertReads("max-memory", "1.5GB", CacheSettings::maxMemory, DataSize.ofMegabytes(1536));
    assertReads("max-memory", "1g", CacheSettings::maxMemory, DataSize.ofGigabytes(1));
    assertReads("ttl", "1.5h", CacheSettings::ttl, Duration.ofMinutes(90));
    assertReads("ttl", "0.250s", CacheSettings::ttl, Duration.ofMillis(250));
    assertReads("ttl", "-1h30m", CacheSettings::ttl, Duration.ofMinutes(-90));
    assertReads("ttl", "2 weeks", CacheSettings::ttl, Duration.ofDays(14));
    assertReads("ttl", "999999999d", CacheSettings::ttl, Duration.ofDays(999_999_999));
    for (String value : List.of("10,000,000", "10.000.000", "1,00,00,000", "1e7", "10 million")) {
      assertReads("max-entries", value, CacheSettings::maxEntries, 10_000_000L);
    }
  }

  @Test
  void readsTheWordsForOff() {
    assertReads("ttl", "off", CacheSettings::ttl, null);
    assertReads("ttl", "never", CacheSettings::ttl, null);
    assertReads("cluster", "off", CacheSettings::cluster, ClusterMode.NONE);
    assertReads("max-entries", "unlimited", CacheSettings::maxEntries, -1L);
  }

  @Test
  void refusesAValueOfAbsurdLength() {
    assertThatThrownBy(() -> read(properties("larder.defaults.ttl=" + "1,".repeat(50_000) + "1s")))
        .hasMessageContaining("is too long");
  }

  @Test
  void aTtlMayBeZeroOrNegative() {
    assertReads("ttl", "0", CacheSettings::ttl, Duration.ZERO);
    assertReads("ttl", "-1s", CacheSettings::ttl, Duration.ofSeconds(-1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "larder.defaults.timeToIdle",
        "larder.defaults.time_to_idle",
        "Larder.Defaults.TIME-TO-IDLE"
      })
  void readsKeysInAnyCase(String key) {
    assertThat(read(properties(key + "=1h")).forCache("any").timeToIdle()).hasHours(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ttl                  | 600                   | has no unit
          ttl                  | -1                    | has no unit
          ttl                  | 1.5                   | has no unit
          ttl                  | 1h30                  | has no unit
          ttl                  | 1 month               | is not a duration
          ttl                  | 1m 15d                | is not a duration
          ttl                  | 1h-30m                | is not a duration
          ttl                  | P1M                   | is not a duration
          ttl                  | 1.500s                | is ambiguous
          ttl                  | 1.2.3s                | is not a number
          ttl                  | 9999999999999999999d  | is too large
          ttl                  | ${missing}            | placeholder
          stale-if-error       | -5s                   | is negative
          max-memory           | 64                    | has no unit
          max-memory           | 64X                   | is not a size
          max-memory           | 1,125GB               | is ambiguous
          max-memory           | 110%                  | is out of range
          max-memory           | -1                    | is negative
          max-memory           | 99999999999TB         | is too large
          max-entries          | 10.000                | is ambiguous
          max-entries          | 1,500k                | is ambiguous
          max-entries          | 1,5                   | is not a whole number
          max-entries          | 10MB                  | is not a whole number
          max-entries          | -2                    | is out of range
          max-entries          | 99999999999999999999  | is too large
          ttl-jitter           | 10                    | is out of range
          ttl-jitter           | some                  | is not a number
          prefetch-concurrency | -1                    | is out of range
          policy               | random                | lru, fifo, lfu, s3-fifo
          cluster              | true                  | none, invalidate, shared
          persistent           | maybe                 | true or false
          """)
  void refusesWhatIsAmbiguousOrOutOfRange(String setting, String value, String cause) {
    for (PropertySource<?> source : inEachSource(setting, value)) {
      assertThatThrownBy(() -> read(source))
          .isInstanceOf(InvalidSettingException.class)
          .hasMessageContaining(cause)
          .hasMessageContaining(source.getName());
    }
  }

  @Test
  void resolvesPlaceholders() {
    LarderSettings settings =
        read(variables("LIFE=5s"), properties("larder.defaults.ttl=${life:1s}"));
    assertThat(settings.forCache("any").ttl()).hasSeconds(5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsYamlAsWindowsSavesIt(String encoding) {
    String text = "\uFEFFlarder:\r\n  defaults:\r\n    ttl: 5s\r\n";
    assertThat(read(yaml(text.getBytes(Charset.forName(encoding)))).forCache("any").ttl())
        .hasSeconds(5);
  }

  @Test
  void readsTheFirstLineOfPropertiesWithAByteOrderMark() {
    byte[] file = "\uFEFFlarder.defaults.ttl=5s\r\n".getBytes(UTF_8);
    assertThat(read(properties(file)).forCache("any").ttl()).hasSeconds(5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE"})
  void refusesPropertiesThatBootCannotDecode(String encoding) {
    byte[] file = "\uFEFFlarder.defaults.ttl=5s\r\n".getBytes(Charset.forName(encoding));
    assertThatThrownBy(() -> read(properties(file))).hasMessageContaining("UTF-16");
  }

  @Test
  void readsPackagesAsAListOrOnOneLine() {
    PropertySource<?> list =
        yaml("larder.serialization.allowed-packages:\n  - com.acme.*\n  - org.shop");
    assertThat(read(list).global().serialization().allowedPackages())
        .containsExactly("com.acme", "org.shop");
    assertThat(
            read(variables("LARDER_SERIALIZATION_ALLOWEDPACKAGES=a.b, c"), list)
                .global()
                .serialization()
                .allowedPackages())
        .containsExactly("a.b", "c");
    assertThatThrownBy(() -> read(properties("larder.serialization.allowed-packages=*")))
        .hasMessageContaining("is not a list of packages");
  }

  @Test
  void readsFullWidthCharacters() {
    LarderSettings settings = Typed.read(Typed.yaml("larder.defaults: {ttl: １０ｍ, policy: ｌｆｕ}"));

    assertThat(settings.forCache("books").ttl()).hasMinutes(10);
    assertThat(settings.forCache("books").policy()).isEqualTo(Policy.LFU);
  }
}

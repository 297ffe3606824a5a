package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Typed.properties;
import static dev.larder.spring.internal.settings.Typed.start;
import static dev.larder.spring.internal.settings.Typed.variables;
import static dev.larder.spring.internal.settings.Typed.yaml;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Policy;
import dev.larder.spring.internal.settings.LarderSettings.Unclaimed;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.env.PropertySource;

@ExtendWith(OutputCaptureExtension.class)
class PatternsTest {

  /** Each line stands under {@code larder.caches}, and gets the backslashes that it needs. */
  private static PropertySource<?> caches(String... lines) {
    return properties(
        Arrays.stream(lines)
            .map(line -> "larder.caches" + line.replace(":", "\\:"))
            .toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(strings = {"[*:books]", "*:books"})
  void aPatternSetsTheCachesThatItMatchesAndNoOthers(String key) {
    LarderSettings settings =
        start(List.of("books"), yaml("larder.caches:\n  \"" + key + "\":\n    ttl: 5m"));

    assertThat(List.of("acme:books", "eu.acme:x:books", ":books"))
        .allSatisfy(name -> assertThat(settings.forCache(name).ttl()).hasMinutes(5));
    assertThat(List.of("books", "acme:Books", "acme:books2", "acme-books"))
        .allSatisfy(name -> assertThat(settings.forCache(name).ttl()).isNull());
    assertThat(settings.check(List.of())).isEmpty();
  }

  @Test
  void eachFieldComesFromTheExactNameThenAPatternThenTheDefaults() {
    LarderSettings settings =
        start(
            List.of(),
            caches(
                "[*:books].ttl=5m",
                "[*:books].max-weight=9",
                "[*:books].weigher=pages",
                "[*:books].time-to-idle=1m",
                "[acme:*].policy=fifo",
                "[acme:books].ttl=none",
                "[acme:books].max-entries=7"),
            yaml("larder.defaults: {ttl: 1h, null-ttl: 3s}"));

    CacheSettings acme = settings.forCache("acme:books");
    assertThat(acme.ttl()).isNull();
    assertThat(acme.maxEntries()).isEqualTo(7);
    assertThat(acme.maxWeight()).isNull();
    assertThat(acme.weigher()).isNull();
    assertThat(acme.timeToIdle()).hasMinutes(1);
    assertThat(acme.policy()).isEqualTo(Policy.FIFO);
    assertThat(acme.nullTtl()).hasSeconds(3);
    assertThat(settings.forCache("globex:books").weigher()).isEqualTo("pages");
    assertThat(settings.beanReferences()).extracting(BeanReference::name).contains("pages");
  }

  @Test
  void patternsThatDisagreeAreRefusedWithBothNamesAsSoonAsACacheIsKnown(CapturedOutput log) {
    PropertySource<?> file = caches("[*:books].ttl=5m", "[acme:*].ttl=1m");

    LarderSettings settings = start(List.of(), file);

    assertThat(log).contains("'*:books' and 'acme:*' disagree about ttl");
    assertThat(settings.forCache("globex:books").ttl()).hasMinutes(5);
    assertThatThrownBy(() -> settings.forCache("acme:books"))
        .hasMessageContainingAll("'*:books' and 'acme:*'", "'acme:books'", "[*:books].ttl");
    assertThatThrownBy(() -> start(List.of("acme:books"), file))
        .hasMessageContaining("'*:books' and 'acme:*'");
    assertThatThrownBy(
            () -> start(List.of(), file, yaml("larder.caches: {'[acme:books]': {policy: lfu}}")))
        .hasMessageContaining("'*:books' and 'acme:*'");
  }

  @Test
  void aPatternThatDisagreesWithOneThatContainsItStopsStartUp() {
    assertThatThrownBy(
            () ->
                start(List.of(), caches("[*:books].max-entries=5", "[eu-*:books].max-memory=1MB")))
        .hasMessageContaining("'eu-*:books' and '*:books' disagree about the bound");
  }

  @Test
  void equalValuesAndAnExactNameSettleIt() {
    LarderSettings settings =
        start(
            List.of("acme:books"),
            caches(
                "[*:books].ttl=60s",
                "[acme:*].ttl=1m",
                "[*:books].stale-if-error-except=a.B,a.C",
                "[acme:*].stale-if-error-except[0]=a.B",
                "[acme:*].stale-if-error-except[1]=a.C",
                "[*:books].policy=lfu",
                "[acme:*].policy=fifo",
                "[acme:books].policy=lru"));

    assertThat(settings.forCache("acme:books").policy()).isEqualTo(Policy.LRU);
    assertThat(settings.forCache("acme:books").staleIfErrorExcept()).containsExactly("a.B", "a.C");
  }

  @Test
  void patternsThatNoLikelyNameMatchesTogetherDrawNoWarning(CapturedOutput log) {
    start(List.of(), caches("[*:books].ttl=5m", "[*:prices].ttl=1m", "[*:a:*].ttl=2m"));

    assertThat(log).doesNotContain("disagree");
  }

  @Test
  void aVariableOverridesAPatternOnlyIfItSpellsTheStar() {
    LarderSettings settings =
        start(
            List.of("books"),
            variables("LARDER_CACHES_STAR_BOOKS_MAX_ENTRIES=3", "LARDER_CACHES_BOOKS_TTL=9m"),
            caches("[*:books].ttl=5m", "[*:books].max-memory=1MB"));

    assertThat(settings.forCache("acme:books").maxEntries()).isEqualTo(3);
    assertThat(settings.forCache("acme:books").ttl()).hasMinutes(5);
    assertThat(settings.forCache("books").ttl()).hasMinutes(9);
    assertThat(settings.check(List.of())).isEmpty();
  }

  @Test
  void aVariableThatMeansNoPatternIsReportedAndOneThatMeansTwoIsRefused() {
    PropertySource<?> variable = variables("LARDER_CACHES_STAR_BOOKS_TTL=1m");

    assertThat(Typed.read(variable).check(List.of()))
        .containsExactly(new Unclaimed("STAR_BOOKS", false));
    assertThatThrownBy(
            () -> start(List.of(), variable, caches("[*:books].ttl=5m", "[*-books].ttl=5m")))
        .hasMessageContaining("could mean '*-books' or '*:books'");
  }

  @Test
  void aCacheWithAStarInItsNameKeepsItsSettings() {
    PropertySource<?> file = caches("[a*b].ttl=5m", "[a*b].policy=lfu", "[a*].ttl=1m");
    PropertySource<?> variable = variables("LARDER_CACHES_AB_POLICY=fifo");

    LarderSettings known = start(List.of("a*b"), variable, file);
    assertThat(known.forCache("a*b").ttl()).hasMinutes(5);
    assertThat(known.forCache("a*b").policy()).isEqualTo(Policy.FIFO);
    assertThat(known.forCache("axb").ttl()).hasMinutes(1);

    LarderSettings namedAtRunTime = start(List.of(), variable, caches("[a*b].ttl=5m"));
    assertThat(namedAtRunTime.forCache("a*b").ttl()).hasMinutes(5);
    assertThat(namedAtRunTime.forCache("a*b").policy()).isEqualTo(Policy.FIFO);
  }

  @Test
  void mistakesInAPatternStopStartUp() {
    assertThatThrownBy(() -> start(List.of(), caches("[*:books].tll=5m")))
        .hasMessageContaining("Did you mean");
    assertThatThrownBy(() -> start(List.of(), caches("[*:books].ttl=soon")))
        .hasMessageContaining("'soon'");
    assertThatThrownBy(() -> start(List.of(), caches("[*:books].cluster=shared")))
        .hasMessageContaining("no ttl for the caches that match '*:books'");
  }

  @Test
  void withAFixedSetOfNamesAPatternMustMatchOne() {
    PropertySource<?> names = yaml("spring.cache.cache-names: 'acme:books'");

    assertThat(start(List.of(), names, caches("[*:books].ttl=5m")).forCache("acme:books").ttl())
        .hasMinutes(5);
    assertThatThrownBy(() -> start(List.of(), names, caches("[*:boks].ttl=5m")))
        .hasMessageContaining("No cache that spring.cache.cache-names lists matches '*:boks'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"larder.caches[*:books].ttl=5m", "larder.caches.*:books.ttl=5m"})
  void aBareColonInAPropertiesFileIsExplained(String line) {
    assertThatThrownBy(() -> start(List.of(), properties(line)))
        .hasMessageContainingAll("a colon ends it", "larder.caches[*\\:books].ttl");
  }
}

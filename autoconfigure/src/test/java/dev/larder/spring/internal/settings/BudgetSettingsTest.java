package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Typed.properties;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.util.unit.DataSize;

class BudgetSettingsTest {
  private static final DataSize QUARTER = DataSize.ofBytes(Runtime.getRuntime().maxMemory() / 4);

  private static LarderSettings start(String... lines) {
    return Typed.start(
        List.of("a", "b"),
        properties(Arrays.stream(lines).map(line -> "larder." + line).toArray(String[]::new)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"25%", "25 %", "25,0%", "\"25%\"", "25% # of the heap"})
  void aPercentageIsOfTheMaximumHeap(String text) {
    LarderSettings settings =
        start(
            "memory-budget=" + text, "caches.a.max-memory=" + text, "caches.b.min-memory=" + text);

    assertThat(settings.global().memoryBudget()).isEqualTo(QUARTER);
    assertThat(settings.forCache("a").maxMemory()).isEqualTo(QUARTER);
    assertThat(settings.forCache("b").minMemory()).isEqualTo(QUARTER);
  }

  @Test
  void aCacheWithoutABoundGetsNoneAndInheritsAWeigherOfBytes() {
    LarderSettings settings =
        start(
            "memory-budget=1MB",
            "defaults.weigher=bytes",
            "defaults.min-memory=1KB",
            "caches.a.max-entries=5",
            "caches.b.min-memory=none");

    assertThat(settings.forCache("a"))
        .extracting("maxEntries", "minMemory", "weigher")
        .containsExactly(5L, null, null);
    assertThat(settings.forCache("b").minMemory()).isNull();
    assertThat(settings.forCache("later"))
        .extracting("maxEntries", "minMemory", "weigher")
        .containsExactly(null, DataSize.ofKilobytes(1), "bytes");
  }

  @Test
  void aBudgetThatIsTurnedOffLeavesTheUsualBound() {
    CacheSettings cache = start("memory-budget=none", "caches.a.min-memory=1MB").forCache("a");

    assertThat(cache.maxEntries()).isEqualTo(10_000);
    assertThat(cache.minMemory()).isNull();
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void anInheritedBoundStandsAndDrawsAWarningIfNoCacheIsLeft(CapturedOutput output) {
    assertThat(start("memory-budget=1MB", "defaults.max-entries=5").forCache("a").maxEntries())
        .isEqualTo(5);
    assertThat(output).contains("No cache shares larder.memory-budget");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          memory-budget=95%                                                   | cannot hold
          memory-budget=1000TB                                                | cannot hold
          memory-budget=120%                                                  | is out of range
          memory-budget=-5%                                                   | is out of range
          memory-budget=-1                                                    | is negative
          memory-budget=0                                                     | leaves no room
          memory-budget=0.25                                                  | unit
          memory-budget=25                                                    | unit
          memory-budget=1MB;defaults.min-memory=600KB                         | more than the memory budget
          memory-budget=1MB;caches.a.min-memory=1MB;caches.c.min-memory=1B    | more than the memory budget
          memory-budget=1MB;caches[*\\:books].min-memory=2MB                  | more than the memory budget
          memory-budget=1MB;caches.a.min-memory=1KB;caches.a.max-memory=2KB   | a bound outside the budget
          caches.a.min-memory=1KB                                             | there is no budget
          """)
  void refusesWhatCannotBeKept(String lines, String problem) {
    assertThatExceptionOfType(InvalidSettingException.class)
        .isThrownBy(() -> start(lines.split(";")))
        .withMessageContaining(problem);
  }
}

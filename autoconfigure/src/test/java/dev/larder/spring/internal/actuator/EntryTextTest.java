package dev.larder.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class EntryTextTest {
  private static final Visibility HIDDEN = new Visibility(false, false);

  private final Function<Object, String> shown = new EntryText().keys(new Visibility(true, false));
  private final Function<Object, String> hidden = new EntryText().keys(HIDDEN);

  @Test
  void showsAKeyWholeUpToTheLimit() {
    assertThat(shown.apply("x".repeat(200))).isEqualTo("x".repeat(200));
  }

  @Test
  void cutsHugeKeysShortAndStillTellsThemApart() {
    String huge = "x".repeat(5_000_000);

    assertThat(shown.apply(huge + 1))
        .matches("x{200}… #[0-9a-f]{16}")
        .isNotEqualTo(shown.apply(huge + 2));
  }

  @Test
  void neverCutsACharacterInHalf() {
    assertThat(EntryText.value("x".repeat(199) + "📚📚")).endsWith("x📚…");
  }

  @Test
  void spellsOutWhatCannotBePrinted() {
    assertThat(shown.apply("a\r\n\u001b\udc00")).isEqualTo("a\\u000d\\u000a\\u001b\\udc00");
  }

  @Test
  void namesTheTypeWhenToStringFailsInAnyWay() {
    List<Object> cycle = new ArrayList<>();
    cycle.add(List.of(cycle));
    Supplier<String> throwing =
        () -> {
          throw new IllegalStateException("secret");
        };

    for (Supplier<String> text : List.<Supplier<String>>of(throwing, cycle::toString, () -> null)) {
      assertThat(shown.apply(new Printed(text)))
          .matches("\\(.*EntryTextTest\\$Printed: toString failed\\) #[0-9a-f]{16}");
    }
  }

  @Test
  void showsArraysByLengthAndACachedNullAsNull() {
    assertThat(EntryText.value(new byte[1024])).isEqualTo("byte[1024]");
    assertThat(EntryText.value(null)).isEqualTo("null");
  }

  @Test
  void fingerprintsAreSteadyDistinctAndSalted() {
    assertThat(hidden.apply("7")).isEqualTo(hidden.apply("7"));
    assertThat(List.of("7", 7, 7L, "Aa", "BB").stream().map(hidden)).doesNotHaveDuplicates();
    assertThat(new EntryText().keys(HIDDEN).apply("7")).isNotEqualTo(hidden.apply("7"));
  }

  @Test
  void onlyItsSaltReadsTheHashCodeInAFingerprint() {
    Fingerprints fingerprints = new EntryText().fingerprints();
    List<Object> keys = List.of(0, -1, 42L, "token", Integer.MIN_VALUE);

    assertThat(keys)
        .allMatch(key -> fingerprints.hashCodeIn(fingerprints.of(key)) == key.hashCode());
    assertThat(new EntryText().fingerprints().hashCodeIn(fingerprints.of(42))).isNotEqualTo(42);
  }

  private record Printed(Supplier<String> text) {

    @Override
    public String toString() {
      return text.get();
    }
  }
}

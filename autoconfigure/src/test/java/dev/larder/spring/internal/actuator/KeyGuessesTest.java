package dev.larder.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.cache.interceptor.SimpleKey;

class KeyGuessesTest {
  private static final UUID ID = UUID.fromString("123e4567-e89b-12d3-a456-426614174000");

  private record Query(String text, int page) {}

  static Stream<Object> usualKeys() {
    return Stream.of(
        "7",
        7,
        -7L,
        (short) 7,
        1.5,
        new BigDecimal("1.50"),
        true,
        ID,
        LocalDate.of(2024, 2, 29),
        "",
        "line\nbreak",
        "back\\u0041slash",
        SimpleKey.EMPTY,
        new SimpleKey("acme", 7L),
        new SimpleKey((short) 1, 2),
        new SimpleKey("Austen, Jane", null, ID),
        new SimpleKey(1, 2L, "3", 4, 5L),
        List.of(1, "a"));
  }

  @ParameterizedTest
  @MethodSource("usualKeys")
  void aUsualKeyIsAmongTheGuessesAtItsText(Object key) {
    KeyGuesses guesses = new KeyGuesses(EntryText.value(key), List.of());

    assertThat(guesses.keys()).contains(key);
    assertThat(guesses.isDoubtful()).isFalse();
  }

  @Test
  void guessesOnlyKeysThatShowExactlySo() {
    assertThat(new KeyGuesses("007", List.of()).keys()).containsExactly("007");
    assertThat(new KeyGuesses("1E+999999999", List.of()).keys()).hasSize(2);
  }

  @Test
  void learnsEnumsFromTheCachesOtherKeys() {
    List<Object> sample = List.of(new SimpleKey(DayOfWeek.FRIDAY, 1));

    assertThat(new KeyGuesses("SimpleKey [MONDAY, 2]", sample).keys())
        .contains(new SimpleKey(DayOfWeek.MONDAY, 2));
    assertThat(new KeyGuesses("MONDAY", List.of()).isDoubtful()).isTrue();
    assertThat(new KeyGuesses("EUR", List.of("USD")).isDoubtful()).isFalse();
  }

  @Test
  void doubtsATextOrACacheOfOtherTypes() {
    Query query = new Query("tea", 2);
    for (Object key : List.of(query, new Object(), new SimpleKey(query, 1))) {
      assertThat(new KeyGuesses(key.toString(), List.of()).isDoubtful()).isTrue();
    }
    assertThat(new KeyGuesses("7", List.of(query)).isDoubtful()).isTrue();
  }

  @Test
  void stopsAtItsLimitAndSaysSo() {
    KeyGuesses guesses = new KeyGuesses("SimpleKey [" + "1, ".repeat(5_000) + "1]", List.of());

    assertThat(guesses.keys()).hasSizeLessThanOrEqualTo(KeyGuesses.MAX_GUESSES + 2);
    assertThat(guesses.isDoubtful()).isTrue();
  }

  @Test
  void onlyAKeyOfKnownSizeCountsAsSmall() {
    String large = "x".repeat(201);

    assertThat(List.of(7L, ID, "x".repeat(200), DayOfWeek.MONDAY, new SimpleKey("a", null, 2)))
        .allMatch(KeyParts::isSmall);
    assertThat(List.of(large, new SimpleKey(large, 1), new Query("", 1), List.of(1)))
        .noneMatch(KeyParts::isSmall);
  }
}

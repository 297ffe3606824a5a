package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.cache.interceptor.SimpleKey;

class KeyTextTest {
  private static final String HERE = "@dev.larder.spring.internal.redis.KeyTextTest%24";

  private record Pair(Object left, Object right) {}

  private record Name(String text) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Name name && name.text.equalsIgnoreCase(text);
    }

    @Override
    public int hashCode() {
      return text.toLowerCase(Locale.ROOT).hashCode();
    }
  }

  private enum Shape {
    ROUND {}
  }

  /** Running instances of earlier releases use these. Never change one. */
  static Stream<Arguments> formatVersionOne() {
    return Stream.of(
        arguments("a b:{c}\n%é\uD800", "s=a%20b%3A%7Bc%7D%0A%25%u00E9%uD800"),
        arguments('7', "c=7"),
        arguments(true, "z=true"),
        arguments((byte) 7, "b=7"),
        arguments((short) 7, "h=7"),
        arguments(-7, "i=-7"),
        arguments(7L, "l=7"),
        arguments(1.5f, "f=0x1.8p0"),
        arguments(-0.0, "d=-0x0.0p0"),
        arguments(BigInteger.TEN, "BigInteger=10"),
        arguments(new BigDecimal("1.50"), "BigDecimal=1.50"),
        arguments(new UUID(1, 2), "UUID=00000000-0000-0001-0000-000000000002"),
        arguments(Instant.EPOCH, "Instant=1970-01-01T00%3A00%3A00Z"),
        arguments(Duration.ofMillis(-1500), "Duration=PT-1.5S"),
        arguments(Period.ofMonths(12), "Period=P12M"),
        arguments(LocalDate.of(2024, 2, 29), "LocalDate=2024-02-29"),
        arguments(LocalTime.NOON, "LocalTime=12%3A00"),
        arguments(LocalDateTime.of(2024, 1, 2, 3, 4), "LocalDateTime=2024-01-02T03%3A04"),
        arguments(OffsetTime.parse("03:04Z"), "OffsetTime=03%3A04Z"),
        arguments(OffsetDateTime.parse("2024-01-02T03:04Z"), "OffsetDateTime=2024-01-02T03%3A04Z"),
        arguments(
            ZonedDateTime.parse("2024-01-02T03:04Z[UTC]"),
            "ZonedDateTime=2024-01-02T03%3A04Z%5BUTC%5D"),
        arguments(Year.of(2024), "Year=2024"),
        arguments(YearMonth.of(2024, 1), "YearMonth=2024-01"),
        arguments(MonthDay.of(1, 2), "MonthDay=--01-02"),
        arguments(ZoneId.of("Europe/Oslo"), "ZoneId=Europe%2FOslo"),
        arguments(DayOfWeek.MONDAY, "@java.time.DayOfWeek=MONDAY"),
        arguments(Shape.ROUND, HERE + "Shape=ROUND"),
        arguments(new Pair(1, null), HERE + "Pair/left/right(i=1,null)"),
        arguments(List.of("a", List.of()), "list(s=a,list())"),
        arguments(new SimpleKey("a", 7L), "key(s=a,l=7)"),
        arguments(SimpleKey.EMPTY, "key()"),
        arguments("x".repeat(254), "s=" + "x".repeat(254)),
        arguments(
            "x".repeat(255), "#457e2fa41ccb6b407058d5045d4a0093445b7743d45d579b8db991f65600e341"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("formatVersionOne")
  void keepsItsFormat(Object key, String text) {
    assertThat(text(key)).isEqualTo(text);
  }

  @Test
  void keysAreEqualExactlyWhenTheirTextsAre() {
    Random random = new Random(7);
    Map<Object, String> texts = new HashMap<>();
    Map<String, Object> keys = new HashMap<>();
    for (int i = 0; i < 30_000; i++) {
      Object key = new SimpleKey(randomPart(random, 2));
      String text = text(key);
      assertThat(texts.computeIfAbsent(key, unseen -> text)).isEqualTo(text);
      assertThat(keys.computeIfAbsent(text, unseen -> key)).isEqualTo(key);
    }
    assertThat(keys.size()).isBetween(1_000, 20_000);
  }

  @Test
  void equalTimesHaveOneTextWhicheverOffsetObjectsTheyHold() {
    LocalDateTime time = LocalDateTime.of(2024, 1, 2, 3, 4);
    ZonedDateTime one = time.atZone(ZoneOffset.ofTotalSeconds(61));
    ZonedDateTime other =
        ZonedDateTime.ofStrict(time, ZoneOffset.ofTotalSeconds(61), ZoneOffset.ofTotalSeconds(61));

    assertThat(text(one)).isEqualTo(text(other));
  }

  @Test
  void namesTheTypeThatStandsInTheWay() {
    assertThat(obstacle(new SimpleKey("a", new Pair(1, Locale.UK)))).isEqualTo(Locale.class);
    assertThat(obstacle(new AtomicLong())).isEqualTo(AtomicLong.class);
    assertThat(obstacle(new Pair(new byte[0], 1))).isEqualTo(byte[].class);
    assertThat(obstacle(Set.of(1))).isEqualTo(Set.of(1).getClass());
  }

  @Test
  void refusesARecordWithAnEqualsOfItsOwn() {
    assertThat(obstacle(new Name("Ada"))).isEqualTo(Name.class);
  }

  @Test
  void refusesWhatIsTooDeepOrTooLong() {
    List<Object> cycle = new ArrayList<>();
    cycle.add(cycle);

    assertThat(obstacle(cycle)).isEqualTo(ArrayList.class);
    assertThat(obstacle("x".repeat(KeyText.MAX_LENGTH))).isEqualTo(String.class);
    assertThat(obstacle(Arrays.asList(new Object[KeyText.MAX_LENGTH]))).isNotNull();
  }

  private static Object randomPart(Random random, int depth) {
    Object[] scalars = {
      null,
      "null",
      "",
      "a",
      "a, b",
      "a,s=b",
      "b",
      ")",
      "%29",
      "?",
      "\uD800",
      "\uDC00",
      "7",
      '7',
      7,
      7L,
      7.0,
      7f,
      0.0,
      -0.0,
      Double.NaN,
      new BigDecimal("7"),
      new BigDecimal("7.0"),
      Shape.ROUND
    };
    if (depth == 0 || random.nextInt(3) == 0) {
      return scalars[random.nextInt(scalars.length)];
    }
    Object[] parts = new Object[random.nextInt(3)];
    Arrays.setAll(parts, i -> randomPart(random, depth - 1));
    return switch (random.nextInt(4)) {
      case 0 -> Arrays.asList(parts);
      case 1 -> new LinkedList<>(Arrays.asList(parts));
      case 2 -> new SimpleKey(parts);
      default -> new Pair(randomPart(random, 0), randomPart(random, depth - 1));
    };
  }

  private static String text(Object key) {
    return KeyText.of(
        key,
        type -> {
          throw new AssertionError("Refused " + type);
        });
  }

  private static Class<?> obstacle(Object key) {
    List<Class<?>> types = new ArrayList<>();
    assertThat(KeyText.of(key, types::add)).isNull();
    return types.get(0);
  }
}

package dev.larder.spring.corpus;

import static dev.larder.spring.corpus.OtherJvm.attempt;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.snapshot.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.Period;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.core.io.ClassPathResource;

/** The release's bytes under today's codec, and today's under the release's. */
class ReleasedCorpusTest {

  /** The release stored these wrongly, in the very bytes of an equal object that it read right. */
  private static final Set<String> WRONG_BUT_NOT_TO_BE_TOLD =
      Set.of(
          "JDK unmodifiableSet of any case",
          "JDK synchronizedSet of any case",
          "JDK unmodifiableMap of any case",
          "JDK unmodifiableMap by identity",
          "JDK HttpHeaders.map",
          "Spring unmodifiable JDBC row",
          "protobuf Empty");

  /** The release read these right, but nothing in its bytes shows that they lost nothing. */
  private static final Set<String> RIGHT_BUT_NOT_TO_BE_TOLD =
      Set.of("Own lookalike of a constant", "Guava ImmutableTable");

  /** Of those in the fixture, what the release read wrongly and today's codec cannot mend. */
  private static final Set<String> SKIPPED_IN_THE_FIXTURE =
      Set.of(
          "Own hook in the subclass",
          "Own Externalizable",
          "Own constant",
          "Own constant with parts",
          "Own constant in a holder",
          "Own converting record",
          "Own record that converts in place",
          "Own fixed hash of an enum",
          "Own fixed hash of a class",
          "Own hash as a component");

  private static final Codec TODAY = OtherJvm.codec();

  /** Those whose layout no upgrade of a library or a compiler changes. */
  static List<Specimen> stableSpecimens() {
    return Corpus.withOwnTypes().stream()
        .filter(specimen -> specimen.name().matches("(JDK|Own) (?!Kotlin).*"))
        .toList();
  }

  static Map<String, String> fixture() throws Exception {
    return new ClassPathResource("released.tsv", ReleasedCorpusTest.class)
        .getContentAsString(UTF_8)
        .lines()
        .map(line -> line.split("\t"))
        .collect(Collectors.toMap(line -> line[0], line -> line[1]));
  }

  /** {@link ReleasedCodec#main} printed the file. If this fails, mend the code and not the file. */
  @Test
  void recordedBytesComeBackAlikeOrAreSkipped() throws Exception {
    Map<String, Specimen> specimens =
        stableSpecimens().stream().collect(Collectors.toMap(Specimen::name, each -> each));
    Map<String, String> fixture = fixture();
    assertThat(fixture).containsKeys(SKIPPED_IN_THE_FIXTURE.toArray(String[]::new));

    fixture.forEach(
        (name, hex) -> {
          Object copy = attempt(() -> TODAY.decode(HexFormat.of().parseHex(hex)));
          if (SKIPPED_IN_THE_FIXTURE.contains(name) || RIGHT_BUT_NOT_TO_BE_TOLD.contains(name)) {
            assertThat(copy).as(name).isNull();
          } else {
            assertThat(isRight(specimens.get(name), copy))
                .as(name)
                .isEqualTo(!WRONG_BUT_NOT_TO_BE_TOLD.contains(name));
          }
        });
  }

  private static boolean isRight(Specimen specimen, Object copy) {
    return copy != null && Likeness.difference(specimen, copy).isEmpty();
  }

  @Nested
  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  @EnabledIfSystemProperty(named = "larder.released", matches = ".+")
  class BesideTheReleasedJars {

    private Codec released;

    @BeforeAll
    void load() throws Exception {
      released = ReleasedCodec.load();
    }

    @ParameterizedTest
    @MethodSource("dev.larder.spring.corpus.Corpus#withOwnTypes")
    void whatItReadRightOpensAndTheRestIsMendedOrSkipped(Specimen specimen) throws Exception {
      byte[] bytes = OtherJvm.bytesOf(specimen).released();
      Object then = bytes == null ? null : attempt(() -> released.decode(bytes));
      Object now = bytes == null ? null : attempt(() -> TODAY.decode(bytes));

      if (RIGHT_BUT_NOT_TO_BE_TOLD.contains(specimen.name())) {
        assertThat(now).isNull();
      } else if (WRONG_BUT_NOT_TO_BE_TOLD.contains(specimen.name())) {
        assertThat(now).hasToString(then.toString());
      } else if (now != null || isRight(specimen, then)) {
        assertThat(now).isNotNull();
        assertThat(Likeness.difference(specimen, now)).isEmpty();
      }
    }

    @ParameterizedTest
    @MethodSource("dev.larder.spring.corpus.Corpus#withOwnTypes")
    void itReadsTodaysBytesRightOrNotAtAll(Specimen specimen) throws Exception {
      byte[] bytes = OtherJvm.bytesOf(specimen).value();
      Object copy = bytes == null ? null : attempt(() -> released.decode(bytes));

      if (copy != null) {
        assertThat(Likeness.difference(specimen, copy)).isEmpty();
      } else if (bytes != null) {
        assertThat(bytes).isNotEqualTo(OtherJvm.bytesOf(specimen).released());
      }
    }

    @Test
    void itsBytesDoNotTellWhatAWrapperWrapped() throws Exception {
      Map<?, ?> anyCase = (Map<?, ?>) Corpus.create("JDK unmodifiableMap of any case");
      Map<?, ?> oneCase = Collections.unmodifiableMap(new LinkedHashMap<>(anyCase));

      assertThat(released.encode(anyCase)).isEqualTo(released.encode(oneCase));
    }

    @Test
    void numbersTextAndTimesHaveTheSameBytesUnderBoth() throws Exception {
      Random random = new Random(11);
      for (int round = 0; round < 2000; round++) {
        for (Object value : scalars(random)) {
          byte[] bytes = released.encode(value);
          assertThat(TODAY.encode(value)).as("%s", value).isEqualTo(bytes);
          assertThat(TODAY.decode(bytes)).isEqualTo(value);
        }
      }
    }

    /** Sizes are spread over all bit lengths, as the encodings change at powers of two. */
    private List<Object> scalars(Random random) {
      long number = random.nextLong() >> random.nextInt(64);
      int small = random.nextInt() >> random.nextInt(32);
      int letters = List.of(0x80, 0x100, 0x800, 0x10000).get(random.nextInt(4));
      char[] text = new char[random.nextInt(1 << random.nextInt(15))];
      for (int i = 0; i < text.length; i++) {
        text[i] = (char) random.nextInt(letters);
      }
      int nanos = random.nextInt(4) == 0 ? 0 : random.nextInt(1_000_000_000);
      Instant instant = Instant.ofEpochSecond((number >> 20) / 60 * random.nextInt(1, 61), nanos);
      ZonedDateTime time = instant.atZone(ZoneId.of("America/St_Johns"));
      return List.of(
          number,
          small,
          (short) small,
          (char) small,
          Double.longBitsToDouble(number),
          new String(text),
          text,
          new int[] {small, -small},
          new long[] {number, -number},
          BigInteger.valueOf(number).pow(random.nextInt(3)),
          new BigDecimal(BigInteger.valueOf(number).pow(random.nextInt(3)), small >> 20),
          instant,
          time,
          time.toOffsetDateTime(),
          LocalTime.of(random.nextInt(24), 30 * random.nextInt(2), 30 * random.nextInt(2), nanos),
          ZoneOffset.ofTotalSeconds(small % 64_800),
          Duration.ofSeconds(number >> 1, nanos),
          Period.of(small, -small, small >> 8),
          Timestamp.from(instant));
    }
  }
}

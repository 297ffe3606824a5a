package dev.larder.listpack;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

class RedisVectorsTest {
  private static final HexFormat HEX = HexFormat.of();

  @ParameterizedTest(name = "{0} {1}")
  @CsvFileSource(resources = "redis-vectors.csv", delimiter = '|')
  void writesAndReadsTheBytesThatRedisBuilds(String kind, String value, int size, String expected)
      throws Exception {
    List<Element> elements =
        switch (kind) {
          case "range" -> LongStream.range(0, Long.parseLong(value)).mapToObj(Element::of).toList();
          case "letters" -> List.of(Element.of("k"), letters(Integer.parseInt(value)));
          case "integer" -> List.of(Element.of("k"), Element.of(Long.parseLong(value)));
          default -> List.of(Element.of("k"), Element.of(value));
        };
    Listpack pack = new Listpack();
    elements.forEach(pack::append);
    Listpack fromText = new Listpack();
    elements.forEach(element -> fromText.append(element.asBytes()));

    byte[] bytes = pack.toByteArray();

    assertThat(bytes).hasSize(size);
    byte[] shown = size <= 48 ? bytes : MessageDigest.getInstance("SHA-256").digest(bytes);
    assertThat(HEX.formatHex(shown)).isEqualTo(expected);
    assertThat(fromText.toByteArray()).isEqualTo(bytes);
    assertThat(ListpackFuzzer.forward(Listpack.parse(bytes))).isEqualTo(elements);
    assertThat(ListpackFuzzer.backward(Listpack.parse(bytes))).isEqualTo(elements);
  }

  @ParameterizedTest
  @CsvSource({"16378, 7fff", "2097146, 7fffff"})
  void readsTheShortBackLengthOfLaterRedisVersions(int length, String shortForm) {
    byte[] written = new Listpack().append(letters(length)).toByteArray();
    byte[] tail = HEX.parseHex(shortForm + "0701");
    byte[] elements = Arrays.copyOfRange(written, 6, 6 + 5 + length + tail.length);
    System.arraycopy(tail, 0, elements, 5 + length, tail.length);

    Listpack pack = Listpack.parse(ListpackFuzzer.enclose(elements));

    assertThat(ListpackFuzzer.forward(pack)).containsExactly(letters(length), Element.of(7));
    assertThat(ListpackFuzzer.backward(pack)).containsExactly(letters(length), Element.of(7));
    pack.first().replace(letters(length));
    assertThat(pack.byteSize()).isEqualTo(written.length + 2);
    assertThat(ListpackFuzzer.check(pack.toByteArray())).isTrue();
  }

  private static Element letters(int count) {
    return Element.of("a".repeat(count));
  }
}

package dev.larder.listpack;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TEN;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ElementTest {

  @ParameterizedTest
  @CsvSource({
    "INT8, 3", "UINT8, 3", "INT16, 4", "UINT16, 5", "INT32, 6",
    "UINT32, 10", "INT64, 10", "UINT64, 23", "INT128, 42", "UINT128, 42"
  })
  void eachIntegerTypeHoldsExactlyItsRangeInOneFixedSize(IntegerType type, int span) {
    int bits = Integer.parseInt(type.name().replaceAll("\\D", ""));
    BigInteger min = type.name().startsWith("U") ? ZERO : ONE.shiftLeft(bits - 1).negate();
    BigInteger max = min.add(ONE.shiftLeft(bits)).subtract(ONE);

    for (BigInteger value : List.of(min, ZERO, ONE, max)) {
      assertThat(stored(Element.of(value)).asBigInteger(type)).isEqualTo(value);
      assertThat(stored(Element.fixed(type, value)).asBigInteger(type)).isEqualTo(value);
      assertThat(stored(Element.fixed(type, value)).span()).isEqualTo(span);
    }
    for (BigInteger value : List.of(min.subtract(ONE), max.add(ONE))) {
      Element outside = Element.of(value.toString());
      assertThat(outside.asBigIntegerOr(type, TEN)).isEqualTo(TEN);
      assertThat(outside.asLongOr(type, 10)).isEqualTo(10);
      assertThatIllegalStateException().isThrownBy(() -> outside.asLong(type));
      assertThatIllegalArgumentException().isThrownBy(() -> Element.fixed(type, value));
    }
  }

  @Test
  void anUnsignedLongKeepsItsBitsAndIsNotMistakenForANegativeOne() {
    for (Element max : List.of(Element.ofUnsigned(-1), Element.fixed(IntegerType.UINT64, -1))) {
      assertThat(stored(max).asLong(IntegerType.UINT64)).isEqualTo(-1);
      assertThat(stored(max).asLongOr(0)).isZero();
      assertThat(stored(max).asLongOr(IntegerType.UINT128, 0)).isZero();
    }
    assertThat(Element.ofUnsigned(-1).asText()).isEqualTo("18446744073709551615");
    assertThat(Element.fixed(IntegerType.UINT64, 7).asText()).isEqualTo("+00000000000000000007");
  }

  @Test
  void refusesAnIntegerOfMoreThan128Bits() {
    assertThatIllegalArgumentException().isThrownBy(() -> Element.of(ONE.shiftLeft(128)));
  }

  @Test
  void floatsAndDoublesComeBackExactly() {
    Random random = new Random(1);
    DoubleStream edges =
        DoubleStream.of(0, Double.NaN, 1 / 0.0, Double.MIN_VALUE, Double.MAX_VALUE, 0.001234567891);
    DoubleStream others = random.longs(2000).mapToDouble(Double::longBitsToDouble);
    for (double magnitude : DoubleStream.concat(edges, others).toArray()) {
      for (Double value : List.of(magnitude, -magnitude)) {
        assertThat(value).isEqualTo((Object) stored(Element.of(value)).asDouble());
        assertThat(value).isEqualTo((Object) stored(Element.fixedDouble(value)).asDouble());
        assertThat(Element.fixedDouble(value).span()).isEqualTo(28);
      }
      for (Float value : List.of((float) -magnitude, Float.intBitsToFloat(random.nextInt()))) {
        assertThat(value).isEqualTo((Object) stored(Element.of(value)).asFloat());
        assertThat(value).isEqualTo((Object) stored(Element.fixedFloat(value)).asFloat());
        assertThat(Element.fixedFloat(value).span()).isEqualTo(20);
      }
    }
  }

  @Test
  void floatingPointIsStoredAsDecimalText() {
    assertThat(Element.of(1.5).asText()).isEqualTo("1.5");
    assertThat(Element.of(Float.NEGATIVE_INFINITY).asText()).isEqualTo("-inf");
    assertThat(Element.fixedFloat(1.5f).asText()).isEqualTo("+000000000000001.5");
    assertThat(Element.of(3).asDouble()).isEqualTo(3.0);
    assertThat(Element.of(1e300).asFloatOr(-1)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-", "abc", " 1", "1 ", "1f", "0x10", "1e999", "Infinity", "١"})
  void textThatIsNoNumberGivesTheDefault(String text) {
    Element element = stored(Element.of(text));

    assertThat(element.asText()).isEqualTo(text);
    assertThat(element.asIntOr(-7)).isEqualTo(-7);
    assertThat(element.asFloatOr(-7)).isEqualTo(-7);
    assertThat(element.asDoubleOr(-7)).isEqualTo(-7);
    assertThatIllegalStateException().isThrownBy(element::asLong);
    assertThatIllegalStateException().isThrownBy(element::asDouble);
  }

  @Test
  void anIntegerAndItsDecimalTextAreOneValue() {
    assertThat(Element.of("-12").isInteger()).isTrue();
    assertThat(Element.of("-12")).isEqualTo(Element.of(-12)).hasSameHashCodeAs(Element.of(-12));
    assertThat(Element.of("012").isInteger()).isFalse();
    assertThat(Element.of("012")).isNotEqualTo(Element.of(12));
  }

  @Test
  void textIsNeverRepaired() {
    Element notText = Element.of(new byte[] {(byte) 0xC3});

    assertThat(notText.asTextOr("default")).isEqualTo("default");
    assertThatIllegalStateException().isThrownBy(notText::asText);
    assertThatIllegalArgumentException().isThrownBy(() -> Element.of("\uD83D"));
  }

  private static Element stored(Element element) {
    return Listpack.parse(new Listpack().append(element).toByteArray()).first().get();
  }

  @Test
  void printsAsANumberOrAsTheStartOfItsBytes() {
    assertThat(Element.of("-7")).hasToString("-7");
    assertThat(Element.of("a".repeat(32))).hasToString("0x" + "61".repeat(32));
    assertThat(Element.of("a".repeat(33))).hasToString("0x" + "61".repeat(32) + "... (33 bytes)");
  }
}

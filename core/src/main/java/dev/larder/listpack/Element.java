package dev.larder.listpack;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * One immutable value in a {@link Listpack}.
 *
 * <p>The format knows 64-bit integers and byte strings, and treats an integer and its decimal text
 * as the same value. Every other number is stored as decimal text, so no type is recorded: a read
 * succeeds whenever the value fits the type that is asked for. If it does not, the {@code as}
 * methods throw {@link IllegalStateException}, and those that end in {@code Or} return the default.
 *
 * <p>The {@code of} methods choose the smallest encoding. The {@code fixed} methods give all values
 * of a type one size, so that {@linkplain Listpack.Cursor#replace replacing} one moves nothing.
 */
public final class Element {
  private static final int SHOWN_BYTES = 32;

  /** Null for an integer. */
  private final byte @Nullable [] string;

  private final long integer;
  private final int integerSize;

  private Element(long integer, int integerSize) {
    this.string = null;
    this.integer = integer;
    this.integerSize = integerSize;
  }

  private Element(byte[] string) {
    this.string = string;
    this.integer = 0;
    this.integerSize = 0;
  }

  /** Returns a signed integer of up to 64 bits. */
  public static Element of(long value) {
    return new Element(value, Encoding.integerSize(value));
  }

  /**
   * Returns an integer of up to 128 bits, signed or unsigned.
   *
   * @throws IllegalArgumentException if it is wider
   */
  public static Element of(BigInteger value) {
    requireRange(value.signum() < 0 ? IntegerType.INT128 : IntegerType.UINT128, value);
    return of(value.toString());
  }

  /** Returns a float, as text that reads back as the same float. */
  public static Element of(float value) {
    return of(Decimals.floating(Float.toString(value)));
  }

  /** Returns a double, as text that reads back as the same double. */
  public static Element of(double value) {
    return of(Decimals.floating(Double.toString(value)));
  }

  /**
   * Returns text, as UTF-8.
   *
   * @throws IllegalArgumentException if it holds half a surrogate pair, which UTF-8 cannot
   */
  public static Element of(String text) {
    if (!UTF_8.newEncoder().canEncode(text)) {
      throw new IllegalArgumentException("The text holds an unpaired surrogate");
    }
    return wrap(text.getBytes(UTF_8));
  }

  /** Returns a copy of the bytes. */
  public static Element of(byte[] bytes) {
    return wrap(bytes.clone());
  }

  /** Returns the unsigned 64-bit integer with these bits. */
  public static Element ofUnsigned(long bits) {
    return of(Long.toUnsignedString(bits));
  }

  /**
   * Returns an integer with the same size as every other of its type.
   *
   * @throws IllegalArgumentException if the type does not hold the value
   */
  public static Element fixed(IntegerType type, long value) {
    boolean bits = type == IntegerType.UINT64;
    return fixed(
        type, bits ? new BigInteger(Long.toUnsignedString(value)) : BigInteger.valueOf(value));
  }

  /** As {@link #fixed(IntegerType, long)}. */
  public static Element fixed(IntegerType type, BigInteger value) {
    requireRange(type, value);
    return type.fixedWidth <= Encoding.MAX_INTEGER_SIZE
        ? new Element(value.longValue(), type.fixedWidth)
        : new Element(Decimals.pad(value.toString(), type.fixedWidth));
  }

  /** Returns a float with the same size as every other. */
  public static Element fixedFloat(float value) {
    String text = Decimals.floating(Float.toString(value));
    return new Element(Decimals.pad(text, Decimals.FIXED_FLOAT_WIDTH));
  }

  /** Returns a double with the same size as every other. */
  public static Element fixedDouble(double value) {
    String text = Decimals.floating(Double.toString(value));
    return new Element(Decimals.pad(text, Decimals.FIXED_DOUBLE_WIDTH));
  }

  private static void requireRange(IntegerType type, BigInteger value) {
    if (!type.holds(value)) {
      throw new IllegalArgumentException("The value is outside the range of " + type);
    }
  }

  /** As {@link #of(byte[])}, for bytes that will not change while the element is in use. */
  static Element wrap(byte[] bytes) {
    Long value = Decimals.canonicalLong(bytes);
    return value == null ? new Element(bytes) : of(value.longValue());
  }

  static Element read(byte[] from, int at) {
    int size = (int) Encoding.size(from, at);
    return Encoding.isString(from, at)
        ? new Element(Encoding.readString(from, at, size))
        : new Element(Encoding.readInteger(from, at, size), size);
  }

  long span() {
    return Encoding.span(string == null ? integerSize : Encoding.stringSize(string.length));
  }

  void write(byte[] to, int at) {
    if (string == null) {
      Encoding.writeInteger(to, at, integer, integerSize);
    } else {
      Encoding.writeString(to, at, string);
    }
  }

  /** Tells whether this is stored in one of the format's integer encodings. */
  public boolean isInteger() {
    return string == null;
  }

  /** Returns a signed 32-bit integer. */
  public int asInt() {
    return (int) asLong(IntegerType.INT32);
  }

  /** As {@link #asInt}, or the default. */
  public int asIntOr(int otherwise) {
    return (int) asLongOr(IntegerType.INT32, otherwise);
  }

  /** Returns a signed 64-bit integer. */
  public long asLong() {
    return string == null ? integer : asLong(IntegerType.INT64);
  }

  /** Returns an integer that both the type and a {@code long} hold. */
  public long asLong(IntegerType type) {
    return require(longOrNull(type), "a long in the range of " + type);
  }

  /** As {@link #asLong()}, or the default. */
  public long asLongOr(long otherwise) {
    return asLongOr(IntegerType.INT64, otherwise);
  }

  /** As {@link #asLong(IntegerType)}, or the default. */
  public long asLongOr(IntegerType type, long otherwise) {
    Long value = longOrNull(type);
    return value == null ? otherwise : value;
  }

  /** Returns an integer that the type holds. */
  public BigInteger asBigInteger(IntegerType type) {
    return require(integerOrNull(type), "an integer in the range of " + type);
  }

  /** As {@link #asBigInteger}, or the default. */
  public BigInteger asBigIntegerOr(IntegerType type, BigInteger otherwise) {
    BigInteger value = integerOrNull(type);
    return value == null ? otherwise : value;
  }

  /** Returns the nearest float. A finite number beyond a float's range does not fit. */
  public float asFloat() {
    return require(Decimals.parseFloating(bytes(), true), "a float").floatValue();
  }

  /** As {@link #asFloat}, or the default. */
  public float asFloatOr(float otherwise) {
    Double value = Decimals.parseFloating(bytes(), true);
    return value == null ? otherwise : value.floatValue();
  }

  /** Returns the nearest double. A finite number beyond a double's range does not fit. */
  public double asDouble() {
    return require(Decimals.parseFloating(bytes(), false), "a double");
  }

  /** As {@link #asDouble}, or the default. */
  public double asDoubleOr(double otherwise) {
    Double value = Decimals.parseFloating(bytes(), false);
    return value == null ? otherwise : value;
  }

  /** Returns text, if the bytes are well-formed UTF-8. */
  public String asText() {
    return require(textOrNull(), "UTF-8 text");
  }

  /** As {@link #asText}, or the default. */
  public String asTextOr(String otherwise) {
    String text = textOrNull();
    return text == null ? otherwise : text;
  }

  /** Returns a copy of the bytes, which for an integer are its decimal text. It never fails. */
  public byte[] asBytes() {
    return string == null ? bytes() : string.clone();
  }

  private byte[] bytes() {
    return string == null ? Long.toString(integer).getBytes(US_ASCII) : string;
  }

  private @Nullable BigInteger integerOrNull(IntegerType type) {
    BigInteger value = string == null ? BigInteger.valueOf(integer) : Decimals.parseInteger(string);
    return value != null && type.holds(value) ? value : null;
  }

  private @Nullable Long longOrNull(IntegerType type) {
    BigInteger value = integerOrNull(type);
    IntegerType carrier = type == IntegerType.UINT64 ? type : IntegerType.INT64;
    return value != null && carrier.holds(value) ? value.longValue() : null;
  }

  private @Nullable String textOrNull() {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes())).toString();
    } catch (CharacterCodingException notText) {
      return null;
    }
  }

  private static <T> T require(@Nullable T value, String expected) {
    if (value == null) {
      throw new IllegalStateException("The element is not " + expected);
    }
    return value;
  }

  /** Two elements are equal if their {@linkplain #asBytes bytes} are, whatever their encodings. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Element element && Arrays.equals(bytes(), element.bytes());
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes());
  }

  /** Returns an integer in decimal, or the start of a string in hexadecimal. */
  @Override
  public String toString() {
    if (string == null) {
      return Long.toString(integer);
    }
    String start = HexFormat.of().formatHex(string, 0, Math.min(string.length, SHOWN_BYTES));
    return "0x" + start + (string.length > SHOWN_BYTES ? "... (" + string.length + " bytes)" : "");
  }
}

package dev.larder.spring.internal.codec;

import static dev.larder.spring.internal.codec.StoredType.object;
import static dev.larder.spring.internal.codec.StoredType.value;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.Collections;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The JDK's scalars and optionals, under the tags 3 to 14 and 29 to 44. */
final class ValueTypes {

  private ValueTypes() {}

  static List<StoredType> all() {
    return List.of(
        value(3, String.class, Format.of(ByteWriter::writeString, ByteReader::readString)),
        value(4, Boolean.class, Format.of(ByteWriter::writeBoolean, ByteReader::readBoolean)),
        value(
            5, Character.class, Format.<Character>of(ByteWriter::writeShort, ByteReader::readChar)),
        value(6, Byte.class, Format.<Byte>of(ByteWriter::writeByte, ByteReader::readByte)),
        value(7, Short.class, Format.<Short>of(ByteWriter::writeShort, ByteReader::readShort)),
        value(8, Integer.class, Format.of(ByteWriter::writeZigZagInt, ByteReader::readZigZagInt)),
        value(9, Long.class, Format.of(ByteWriter::writeZigZagLong, ByteReader::readZigZagLong)),
        value(10, Float.class, Format.of(ByteWriter::writeFloat, ByteReader::readFloat)),
        value(11, Double.class, Format.of(ByteWriter::writeDouble, ByteReader::readDouble)),
        value(12, BigInteger.class, Format.of(ValueTypes::writeInteger, ValueTypes::readInteger)),
        value(13, BigDecimal.class, bigDecimal()),
        value(14, UUID.class, uuid()),
        value(29, Optional.class, optional()),
        value(30, OptionalInt.class, optionalInt()),
        value(31, OptionalLong.class, optionalLong()),
        value(32, OptionalDouble.class, optionalDouble()),
        value(33, Locale.class, Format.text(ValueTypes::languageTag, Locale::forLanguageTag)),
        value(34, Currency.class, Format.text(Currency::getCurrencyCode, Currency::getInstance)),
        value(35, Charset.class, Format.text(Charset::name, Charset::forName)),
        value(36, URI.class, Format.text(URI::toString, URI::create)),
        constant(37, String.CASE_INSENSITIVE_ORDER),
        constant(38, Collections.reverseOrder()),
        object(40, BitSet.class, bitSet()),
        object(
            41,
            AtomicBoolean.class,
            Format.<AtomicBoolean>of(
                (out, flag) -> out.writeBoolean(flag.get()),
                in -> new AtomicBoolean(in.readBoolean()))),
        object(
            42,
            AtomicInteger.class,
            Format.<AtomicInteger>of(
                (out, count) -> out.writeInt(count.get()), in -> new AtomicInteger(in.readInt()))),
        object(
            43,
            AtomicLong.class,
            Format.<AtomicLong>of(
                (out, count) -> out.writeLong(count.get()), in -> new AtomicLong(in.readLong()))),
        object(44, Object.class, Format.of((out, lock) -> {}, in -> new Object())));
  }

  /** Returns the listed type that this class of the JDK implements, if there is one. */
  static @Nullable Class<?> familyOf(Class<?> type) {
    return Stream.of(ZoneId.class, Charset.class)
        .filter(family -> Classes.isJdk(type) && family.isAssignableFrom(type))
        .findFirst()
        .orElse(null);
  }

  /** Whether it is an immutable scalar whose {@code toString} is the same in any JVM. */
  static boolean hasStableText(Object object) {
    StoredType type = BuiltInTypes.forClass(object.getClass());
    return type != null
        && !type.hasIdentity()
        && (object instanceof Comparable<?> || object instanceof Currency);
  }

  private static StoredType constant(int tag, Object constant) {
    return value(tag, constant.getClass(), Format.constant(constant));
  }

  private static void writeInteger(GraphWriter out, BigInteger number) {
    ArrayTypes.writeByteArray(out, number.toByteArray());
  }

  private static BigInteger readInteger(GraphReader in) {
    return new BigInteger(ArrayTypes.readByteArray(in));
  }

  private static Format<BigDecimal> bigDecimal() {
    return Format.of(
        (out, number) -> {
          writeInteger(out, number.unscaledValue());
          out.writeZigZagInt(number.scale());
        },
        in -> {
          BigInteger unscaled = readInteger(in);
          // Made from a long, the number does not keep a BigInteger alive beside it.
          return unscaled.bitLength() < Long.SIZE
              ? BigDecimal.valueOf(unscaled.longValue(), in.readZigZagInt())
              : new BigDecimal(unscaled, in.readZigZagInt());
        });
  }

  private static Format<UUID> uuid() {
    return Format.of(
        (out, id) -> {
          out.writeLong(id.getMostSignificantBits());
          out.writeLong(id.getLeastSignificantBits());
        },
        in -> new UUID(in.readLong(), in.readLong()));
  }

  private static Format<Optional<?>> optional() {
    return Format.of(
        (out, optional) -> out.writeObject(optional.orElse(null)),
        in -> Optional.ofNullable(in.readObject()));
  }

  private static Format<OptionalInt> optionalInt() {
    return Format.of(
        (out, optional) -> {
          out.writeBoolean(optional.isPresent());
          optional.ifPresent(out::writeInt);
        },
        in -> in.readBoolean() ? OptionalInt.of(in.readInt()) : OptionalInt.empty());
  }

  private static Format<OptionalLong> optionalLong() {
    return Format.of(
        (out, optional) -> {
          out.writeBoolean(optional.isPresent());
          optional.ifPresent(out::writeLong);
        },
        in -> in.readBoolean() ? OptionalLong.of(in.readLong()) : OptionalLong.empty());
  }

  private static Format<OptionalDouble> optionalDouble() {
    return Format.of(
        (out, optional) -> {
          out.writeBoolean(optional.isPresent());
          optional.ifPresent(out::writeDouble);
        },
        in -> in.readBoolean() ? OptionalDouble.of(in.readDouble()) : OptionalDouble.empty());
  }

  /** The tag keeps the script and the extensions, but not what is no valid part of one. */
  private static String languageTag(Locale locale) {
    String tag = locale.toLanguageTag();
    if (!Locale.forLanguageTag(tag).equals(locale)) {
      throw Refusal.unsupported(Locale.class, "is ill-formed", "Use Locale.forLanguageTag");
    }
    return tag;
  }

  private static Format<BitSet> bitSet() {
    return Format.of(
        (out, bits) -> {
          byte[] bytes = bits.toByteArray();
          out.writeVarInt(bytes.length);
          out.writeBytes(bytes);
        },
        in -> BitSet.valueOf(in.readBytes(in.readLength())));
  }
}

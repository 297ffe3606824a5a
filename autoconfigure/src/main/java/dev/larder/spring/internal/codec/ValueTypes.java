package dev.larder.spring.internal.codec;

import static dev.larder.spring.internal.codec.StoredType.object;
import static dev.larder.spring.internal.codec.StoredType.value;

import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.serializers.DefaultArraySerializers;
import com.esotericsoftware.kryo.serializers.DefaultSerializers;
import com.esotericsoftware.kryo.serializers.OptionalSerializers;
import com.esotericsoftware.kryo.serializers.TimeSerializers;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.Charset;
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
import java.util.BitSet;
import java.util.Collections;
import java.util.Currency;
import java.util.Date;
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

/** The JDK's value types, under the tags 3 to 63. A tag keeps its meaning for good. */
final class ValueTypes {

  private ValueTypes() {}

  static List<StoredType> all() {
    return List.of(
        value(3, String.class, new DefaultSerializers.StringSerializer()),
        value(4, Boolean.class, new DefaultSerializers.BooleanSerializer()),
        value(5, Character.class, new DefaultSerializers.CharSerializer()),
        value(6, Byte.class, new DefaultSerializers.ByteSerializer()),
        value(7, Short.class, new DefaultSerializers.ShortSerializer()),
        value(8, Integer.class, new DefaultSerializers.IntSerializer()),
        value(9, Long.class, new DefaultSerializers.LongSerializer()),
        value(10, Float.class, new DefaultSerializers.FloatSerializer()),
        value(11, Double.class, new DefaultSerializers.DoubleSerializer()),
        value(12, BigInteger.class, new DefaultSerializers.BigIntegerSerializer()),
        value(13, BigDecimal.class, new DefaultSerializers.BigDecimalSerializer()),
        value(14, UUID.class, new DefaultSerializers.UUIDSerializer()),
        value(15, Instant.class, new TimeSerializers.InstantSerializer()),
        value(16, Duration.class, new TimeSerializers.DurationSerializer()),
        value(17, Period.class, new TimeSerializers.PeriodSerializer()),
        value(18, LocalDate.class, new TimeSerializers.LocalDateSerializer()),
        value(19, LocalTime.class, new TimeSerializers.LocalTimeSerializer()),
        value(20, LocalDateTime.class, new TimeSerializers.LocalDateTimeSerializer()),
        value(21, OffsetTime.class, new TimeSerializers.OffsetTimeSerializer()),
        value(22, OffsetDateTime.class, new TimeSerializers.OffsetDateTimeSerializer()),
        value(23, ZonedDateTime.class, zonedDateTime()),
        value(24, ZoneOffset.class, new TimeSerializers.ZoneOffsetSerializer()),
        value(25, ZoneId.class, new TimeSerializers.ZoneIdSerializer()),
        value(26, Year.class, new TimeSerializers.YearSerializer()),
        value(27, YearMonth.class, new TimeSerializers.YearMonthSerializer()),
        value(28, MonthDay.class, new TimeSerializers.MonthDaySerializer()),
        value(29, Optional.class, new OptionalSerializers.OptionalSerializer()),
        value(30, OptionalInt.class, new OptionalSerializers.OptionalIntSerializer()),
        value(31, OptionalLong.class, new OptionalSerializers.OptionalLongSerializer()),
        value(32, OptionalDouble.class, new OptionalSerializers.OptionalDoubleSerializer()),
        value(33, Locale.class, Serializers.text(ValueTypes::languageTag, Locale::forLanguageTag)),
        value(34, Currency.class, new DefaultSerializers.CurrencySerializer()),
        value(35, Charset.class, new DefaultSerializers.CharsetSerializer()),
        value(36, URI.class, new DefaultSerializers.URISerializer()),
        constant(37, String.CASE_INSENSITIVE_ORDER),
        constant(38, Collections.reverseOrder()),
        object(39, Date.class, new DefaultSerializers.DateSerializer()),
        object(40, BitSet.class, bitSet()),
        object(41, AtomicBoolean.class, new DefaultSerializers.AtomicBooleanSerializer()),
        object(42, AtomicInteger.class, new DefaultSerializers.AtomicIntegerSerializer()),
        object(43, AtomicLong.class, new DefaultSerializers.AtomicLongSerializer()),
        object(44, Object.class, Serializers.of((g, out, lock) -> {}, (g, in) -> new Object())),
        object(45, boolean[].class, booleans()),
        object(46, byte[].class, new DefaultArraySerializers.ByteArraySerializer()),
        object(47, char[].class, new DefaultArraySerializers.CharArraySerializer()),
        object(48, short[].class, new DefaultArraySerializers.ShortArraySerializer()),
        object(49, int[].class, new DefaultArraySerializers.IntArraySerializer()),
        object(50, long[].class, new DefaultArraySerializers.LongArraySerializer()),
        object(51, float[].class, new DefaultArraySerializers.FloatArraySerializer()),
        object(52, double[].class, new DefaultArraySerializers.DoubleArraySerializer()));
  }

  /** Returns the listed type that this class of the JDK implements, if there is one. */
  static @Nullable Class<?> familyOf(Class<?> type) {
    return Stream.of(ZoneId.class, Charset.class)
        .filter(family -> family.isAssignableFrom(type))
        .findFirst()
        .orElse(null);
  }

  private static StoredType constant(int tag, Object constant) {
    return value(tag, constant.getClass(), Serializers.constant(constant));
  }

  /** Kryo's own drops the offset, and so confuses the two hours at the end of summer time. */
  private static Serializer<ZonedDateTime> zonedDateTime() {
    return Serializers.of(
        (graph, out, time) -> {
          out.writeVarLong(time.toEpochSecond(), false);
          out.writeVarInt(time.getNano(), true);
          out.writeString(time.getZone().getId());
        },
        (graph, in) ->
            Instant.ofEpochSecond(in.readVarLong(false), in.readVarInt(true))
                .atZone(ZoneId.of(in.readString())));
  }

  /** Kryo's own drops the script and the extensions. */
  private static String languageTag(Locale locale) {
    String tag = locale.toLanguageTag();
    if (!Locale.forLanguageTag(tag).equals(locale)) {
      throw Refusal.unsupported(Locale.class, "is ill-formed", "Use Locale.forLanguageTag");
    }
    return tag;
  }

  private static Serializer<BitSet> bitSet() {
    return Serializers.of(
        (graph, out, bits) -> {
          byte[] bytes = bits.toByteArray();
          out.writeVarInt(bytes.length, true);
          out.writeBytes(bytes);
        },
        (graph, in) -> BitSet.valueOf(in.readBytes(graph.readLength(in))));
  }

  /** Kryo's own allocates whatever length the bytes claim. */
  private static Serializer<boolean[]> booleans() {
    return Serializers.of(
        (graph, out, flags) -> {
          out.writeVarInt(flags.length, true);
          out.writeBooleans(flags, 0, flags.length);
        },
        (graph, in) -> in.readBooleans(graph.readLength(in)));
  }
}

package dev.larder.spring.internal.codec;

import static dev.larder.spring.internal.codec.StoredType.object;
import static dev.larder.spring.internal.codec.StoredType.value;

import java.sql.Time;
import java.sql.Timestamp;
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
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;

/** Dates and times, under the tags 15 to 28 and 39. Those of {@code java.sql} go by name. */
@SuppressWarnings("JavaUtilDate") // what comes back is what the application chose
final class TimeTypes {

  private static final int QUARTER_HOUR = 900;

  /** Stands in place of the quarter hours of an offset that is no multiple of one. */
  private static final int ODD_OFFSET = 127;

  private TimeTypes() {}

  static List<StoredType> all() {
    return List.of(
        value(15, Instant.class, instant()),
        value(16, Duration.class, duration()),
        value(17, Period.class, period()),
        value(18, LocalDate.class, Format.of(TimeTypes::writeDate, TimeTypes::readDate)),
        value(19, LocalTime.class, Format.of(TimeTypes::writeTime, TimeTypes::readTime)),
        value(
            20, LocalDateTime.class, Format.of(TimeTypes::writeDateTime, TimeTypes::readDateTime)),
        value(21, OffsetTime.class, offsetTime()),
        value(22, OffsetDateTime.class, offsetDateTime()),
        value(23, ZonedDateTime.class, zonedDateTime()),
        value(24, ZoneOffset.class, Format.of(TimeTypes::writeOffset, TimeTypes::readOffset)),
        value(25, ZoneId.class, Format.<ZoneId>text(ZoneId::getId, ZoneId::of)),
        value(26, Year.class, year()),
        value(27, YearMonth.class, yearMonth()),
        value(28, MonthDay.class, monthDay()),
        object(39, Date.class, millis(Date::new)));
  }

  /** Compares names, because an application may run without the java.sql module. */
  static Optional<StoredType> sqlType(Class<?> type) {
    return type.getName().startsWith("java.sql.")
        ? Sql.formatOf(type).map(format -> StoredType.named(type, "", format))
        : Optional.empty();
  }

  private static Format<Instant> instant() {
    return Format.of(
        (out, instant) -> {
          out.writeVarLong(instant.getEpochSecond());
          out.writeVarInt(instant.getNano());
        },
        in -> Instant.ofEpochSecond(in.readVarLong(), in.readVarInt()));
  }

  private static Format<Duration> duration() {
    return Format.of(
        (out, duration) -> {
          out.writeLong(duration.getSeconds());
          out.writeVarInt(duration.getNano());
        },
        in -> Duration.ofSeconds(in.readLong(), in.readVarInt()));
  }

  private static Format<Period> period() {
    return Format.of(
        (out, period) -> {
          out.writeVarInt(period.getYears());
          out.writeVarInt(period.getMonths());
          out.writeVarInt(period.getDays());
        },
        in -> Period.of(in.readVarInt(), in.readVarInt(), in.readVarInt()));
  }

  private static Format<OffsetTime> offsetTime() {
    return Format.of(
        (out, time) -> {
          writeTime(out, time.toLocalTime());
          writeOffset(out, time.getOffset());
        },
        in -> OffsetTime.of(readTime(in), readOffset(in)));
  }

  private static Format<OffsetDateTime> offsetDateTime() {
    return Format.of(
        (out, time) -> {
          writeDateTime(out, time.toLocalDateTime());
          writeOffset(out, time.getOffset());
        },
        in -> OffsetDateTime.of(readDateTime(in), readOffset(in)));
  }

  /** Stores the instant, as the local time is ambiguous in the hour when summer time ends. */
  private static Format<ZonedDateTime> zonedDateTime() {
    return Format.of(
        (out, time) -> {
          out.writeZigZagLong(time.toEpochSecond());
          out.writeVarInt(time.getNano());
          out.writeString(time.getZone().getId());
        },
        in ->
            Instant.ofEpochSecond(in.readZigZagLong(), in.readVarInt())
                .atZone(ZoneId.of(in.readString())));
  }

  private static Format<Year> year() {
    return Format.of(
        (out, year) -> out.writeVarInt(year.getValue()), in -> Year.of(in.readVarInt()));
  }

  private static Format<YearMonth> yearMonth() {
    return Format.of(
        (out, month) -> {
          out.writeVarInt(month.getYear());
          out.writeByte(month.getMonthValue());
        },
        in -> YearMonth.of(in.readVarInt(), in.readByte()));
  }

  private static Format<MonthDay> monthDay() {
    return Format.of(
        (out, day) -> {
          out.writeByte(day.getMonthValue());
          out.writeByte(day.getDayOfMonth());
        },
        in -> MonthDay.of(in.readByte(), in.readByte()));
  }

  private static Format<Date> millis(LongFunction<Date> create) {
    return Format.of(
        (out, date) -> out.writeVarLong(date.getTime()), in -> create.apply(in.readVarLong()));
  }

  private static void writeDate(ByteWriter out, LocalDate date) {
    out.writeVarInt(date.getYear());
    out.writeByte(date.getMonthValue());
    out.writeByte(date.getDayOfMonth());
  }

  private static LocalDate readDate(ByteReader in) {
    return LocalDate.of(in.readVarInt(), in.readByte(), in.readByte());
  }

  /** Leaves out trailing zeros. The last part that is written then has its bits inverted. */
  private static void writeTime(ByteWriter out, LocalTime time) {
    int[] parts = {time.getHour(), time.getMinute(), time.getSecond(), time.getNano()};
    int last = parts.length - 1;
    while (last > 0 && parts[last] == 0) {
      last--;
    }
    for (int i = 0; i < last; i++) {
      out.writeByte(parts[i]);
    }
    if (last == parts.length - 1) {
      out.writeVarInt(parts[last]);
    } else {
      out.writeByte(~parts[last]);
    }
  }

  private static LocalTime readTime(ByteReader in) {
    int[] parts = new int[3];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = in.readByte();
      if (parts[i] < 0) {
        parts[i] = ~parts[i];
        return LocalTime.of(parts[0], parts[1], parts[2]);
      }
    }
    return LocalTime.of(parts[0], parts[1], parts[2], in.readVarInt());
  }

  private static void writeDateTime(ByteWriter out, LocalDateTime time) {
    writeDate(out, time.toLocalDate());
    writeTime(out, time.toLocalTime());
  }

  private static LocalDateTime readDateTime(ByteReader in) {
    return LocalDateTime.of(readDate(in), readTime(in));
  }

  private static void writeOffset(ByteWriter out, ZoneOffset offset) {
    int seconds = offset.getTotalSeconds();
    if (seconds % QUARTER_HOUR == 0) {
      out.writeByte(seconds / QUARTER_HOUR);
    } else {
      out.writeByte(ODD_OFFSET);
      out.writeInt(seconds);
    }
  }

  private static ZoneOffset readOffset(ByteReader in) {
    int quarters = in.readByte();
    return ZoneOffset.ofTotalSeconds(
        quarters == ODD_OFFSET ? in.readInt() : quarters * QUARTER_HOUR);
  }

  /** Is loaded only once a class of java.sql has turned up. */
  private static final class Sql {

    private static final int NANOS_PER_MILLI = 1_000_000;

    static Optional<Format<?>> formatOf(Class<?> type) {
      if (type == Timestamp.class) {
        return Optional.of(Format.of(Sql::writeTimestamp, Sql::readTimestamp));
      }
      if (type == Time.class) {
        return Optional.of(millis(Time::new));
      }
      return type == java.sql.Date.class
          ? Optional.of(millis(java.sql.Date::new))
          : Optional.empty();
    }

    private static void writeTimestamp(ByteWriter out, Timestamp time) {
      out.writeVarLong(time.getTime() - time.getNanos() / NANOS_PER_MILLI);
      out.writeVarInt(time.getNanos());
    }

    private static Timestamp readTimestamp(ByteReader in) {
      Timestamp time = new Timestamp(in.readVarLong());
      time.setNanos(in.readVarInt());
      return time;
    }
  }
}

package dev.larder.internal.memory;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Calendar;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Models what the JDK's value types hold. {@link JdkViews} handles those that are not listed. */
final class JdkValues {

  private record Model(Class<?> type, Part part) {}

  private static final long STRING = ObjectSizes.instance(String.class);
  static final long EMPTY_STRING = STRING + ObjectSizes.array(byte.class, 0);

  /** Up to this length, looking at each character is quicker than {@link #charsOf}. */
  private static final int SHORT_TEXT = 64;

  private static final Class<?> WIDE_CHARS = charsOf("\u0100");

  /** About what the JVM keeps for a stack trace of up to 32 frames. */
  private static final long BACKTRACE = 700;

  /** A calendar's two tables of fields, its date and its time zone. */
  private static final long CALENDAR = 350;

  private static final List<Model> MODELS =
      List.of(
          bytes(String.class, text -> characters(text, text.length())),
          bytes(StringBuilder.class, text -> characters(startOf(text), text.capacity())),
          bytes(StringBuffer.class, text -> characters(startOf(text), text.capacity())),
          bytes(BigInteger.class, n -> ObjectSizes.array(int.class, (n.bitLength() + 31L) / 32)),
          bytes(BitSet.class, bits -> ObjectSizes.array(long.class, bits.size() / Long.SIZE)),
          bytes(AtomicIntegerArray.class, array -> ObjectSizes.array(int.class, array.length())),
          bytes(AtomicLongArray.class, array -> ObjectSizes.array(long.class, array.length())),
          bytes(ByteArrayInputStream.class, in -> ObjectSizes.array(byte.class, in.available())),
          bytes(ByteArrayOutputStream.class, out -> ObjectSizes.array(byte.class, out.size())),
          bytes(ByteBuffer.class, buffer -> buffer.hasArray() ? 0 : buffer.capacity()),
          bytes(
              URI.class,
              uri ->
                  strings(
                      uri.toString(),
                      uri.getScheme(),
                      uri.getRawAuthority(),
                      uri.getRawPath(),
                      uri.getRawQuery())),
          bytes(
              URL.class,
              url ->
                  strings(
                      url.getProtocol(),
                      url.getHost(),
                      url.getFile(),
                      url.getPath(),
                      url.getQuery())),
          bytes(File.class, file -> strings(file.getPath())),
          bytes(Path.class, path -> encodedAndText(path.toString())),
          bytes(Calendar.class, calendar -> CALENDAR),
          bytes(Throwable.class, failure -> BACKTRACE),
          reference(BigDecimal.class, JdkValues::inflated),
          reference(ByteBuffer.class, buffer -> buffer.hasArray() ? buffer.array() : null),
          reference(Throwable.class, Throwable::getMessage),
          reference(Throwable.class, Throwable::getCause),
          reference(LocalDateTime.class, LocalDateTime::toLocalDate),
          reference(LocalDateTime.class, LocalDateTime::toLocalTime),
          reference(OffsetTime.class, OffsetTime::toLocalTime),
          reference(OffsetDateTime.class, OffsetDateTime::toLocalDateTime),
          reference(ZonedDateTime.class, ZonedDateTime::toLocalDateTime),
          reference(Optional.class, optional -> ((Optional<?>) optional).orElse(null)),
          reference(AtomicReference.class, holder -> ((AtomicReference<?>) holder).get()),
          reference(CompletableFuture.class, JdkValues::result));

  private JdkValues() {}

  /** Returns nothing for an application's subclass, whose methods could do anything. */
  static List<Part> partsOf(Class<?> type) {
    List<Part> parts = new ArrayList<>();
    for (Model model : MODELS) {
      if (ClassShape.isJdk(type) && model.type().isAssignableFrom(type)) {
        parts.add(model.part());
      }
    }
    return parts;
  }

  private static <T> Model bytes(Class<T> type, ToLongFunction<T> bytes) {
    return new Model(type, Part.bytes(type, bytes));
  }

  private static <T> Model reference(Class<T> type, Function<T, @Nullable Object> getter) {
    return new Model(type, Part.reference(type, getter));
  }

  private static long characters(String text, int capacity) {
    return ObjectSizes.array(isWide(text) ? char.class : byte.class, capacity);
  }

  /** One character beyond Latin-1 makes a string take two bytes for each. */
  private static boolean isWide(String text) {
    if (text.length() > SHORT_TEXT) {
      return charsOf(text) == WIDE_CHARS;
    }
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xFF) {
        return true;
      }
    }
    return false;
  }

  /**
   * Each encoding of strings has a spliterator class of its own, which tells them apart without a
   * scan. Were that to change, all would count as wide.
   */
  private static Class<?> charsOf(String text) {
    return text.chars().spliterator().getClass();
  }

  private static String startOf(CharSequence text) {
    return text.subSequence(0, Math.min(text.length(), 256)).toString();
  }

  private static long strings(@Nullable String... texts) {
    long bytes = 0;
    for (String text : texts) {
      bytes += text == null ? 0 : STRING + characters(text, text.length());
    }
    return bytes;
  }

  /** A path keeps its name as the file system's bytes, and as text once it was asked for that. */
  private static long encodedAndText(String name) {
    return ObjectSizes.array(byte.class, name.length()) + strings(name);
  }

  /** A decimal keeps its digits in a {@code long} while they fit. */
  private static @Nullable Object inflated(BigDecimal number) {
    BigInteger digits = number.unscaledValue();
    return digits.bitLength() < Long.SIZE ? null : digits;
  }

  private static @Nullable Object result(Object stage) {
    CompletableFuture<?> future = (CompletableFuture<?>) stage;
    return future.isCompletedExceptionally() ? null : future.getNow(null);
  }
}

package dev.larder.spring.internal.redis;

import static java.util.Map.entry;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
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
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;

/**
 * Writes a key as text that is the same, in any JVM, exactly when the keys are equal. Neither
 * {@code toString} nor a codec will do: the one joins unequal keys and the other parts equal ones.
 */
final class KeyText {
  static final int MAX_DEPTH = 32;
  static final int MAX_LENGTH = 65_536;

  /** Longer text is replaced by its digest. */
  private static final int MAX_PLAIN_LENGTH = 256;

  /** The types whose {@code toString} is specified, and agrees with {@code equals}. */
  private static final Map<Class<?>, String> TAGS =
      Map.ofEntries(
          entry(String.class, "s"),
          entry(Character.class, "c"),
          entry(Boolean.class, "z"),
          entry(Byte.class, "b"),
          entry(Short.class, "h"),
          entry(Integer.class, "i"),
          entry(Long.class, "l"),
          entry(BigInteger.class, "BigInteger"),
          entry(BigDecimal.class, "BigDecimal"),
          entry(UUID.class, "UUID"),
          entry(Instant.class, "Instant"),
          entry(Duration.class, "Duration"),
          entry(Period.class, "Period"),
          entry(LocalDate.class, "LocalDate"),
          entry(LocalTime.class, "LocalTime"),
          entry(LocalDateTime.class, "LocalDateTime"),
          entry(OffsetTime.class, "OffsetTime"),
          entry(OffsetDateTime.class, "OffsetDateTime"),
          entry(Year.class, "Year"),
          entry(YearMonth.class, "YearMonth"),
          entry(MonthDay.class, "MonthDay"));

  /** The fields that a type's {@code equals} compares, or null if that cannot be known. */
  private static final ClassValue<@Nullable List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected @Nullable List<Field> computeValue(Class<?> type) {
          try {
            return comparedFields(type);
          } catch (ReflectiveOperationException e) {
            return null;
          }
        }
      };

  private final StringBuilder out = new StringBuilder();

  /** A list in the key that compares more than its elements, or other things. */
  private @Nullable Class<?> unusualList;

  private KeyText() {}

  /** Returns the key's text, or reports the type that stands in the way and returns null. */
  static @Nullable String of(Object key, Consumer<Class<?>> unsupported) {
    KeyText text = new KeyText();
    Class<?> obstacle = text.write(key, 0);
    obstacle = obstacle == null ? text.unusualList : obstacle;
    if (obstacle != null) {
      unsupported.accept(obstacle);
      return null;
    }
    return text.finish();
  }

  /**
   * Returns the text of the entry that a change to the key removes, or nothing if there is none.
   * Unequal keys may have this text in common, since release d95b9a6 shares under any list.
   */
  static String toRemove(Object key) {
    KeyText text = new KeyText();
    return text.write(key, 0) == null ? text.finish() : "";
  }

  private String finish() {
    String plain = out.toString();
    return plain.length() <= MAX_PLAIN_LENGTH ? plain : "#" + Bytes.digest("SHA-256", plain);
  }

  /** Returns the fields of Spring's own that are read by reflection. */
  static List<Field> reflectedFields() {
    return Objects.requireNonNullElse(FIELDS.get(SimpleKey.class), List.of());
  }

  /** Like the methods below it, returns the type that it could not write, or null. */
  private @Nullable Class<?> write(@Nullable Object part, int depth) {
    if (part == null) {
      out.append("null");
      return null;
    }
    if (depth > MAX_DEPTH) {
      return part.getClass();
    }
    Class<?> obstacle = writeScalar(part) ? null : writeComposite(part, depth + 1);
    return obstacle == null && out.length() > MAX_LENGTH ? part.getClass() : obstacle;
  }

  private boolean writeScalar(Object part) {
    String tag = TAGS.get(part.getClass());
    if (tag != null) {
      scalar(tag, part.toString());
    } else if (part instanceof Enum<?> constant) {
      scalar("@" + KeyNames.escape(constant.getDeclaringClass().getName()), constant.name());
    } else if (part instanceof Double number) {
      // The decimal forms of doubles and floats changed in Java 19.
      scalar("d", Double.toHexString(number));
    } else if (part instanceof Float number) {
      scalar("f", Float.toHexString(number));
    } else if (part instanceof ZoneId zone) {
      scalar("ZoneId", zone.getId());
    } else if (part instanceof ZonedDateTime time) {
      // Its own text names the zone or not by the identity of the offset.
      scalar("ZonedDateTime", time.toOffsetDateTime() + "[" + time.getZone().getId() + "]");
    } else {
      return false;
    }
    return true;
  }

  private void scalar(String tag, String text) {
    String enough = text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) : text;
    out.append(tag).append('=').append(KeyNames.escape(enough));
  }

  private @Nullable Class<?> writeComposite(Object part, int depth) {
    if (part instanceof List<?> list) {
      Class<?> obstacle = writeAll("list", list, depth);
      if (obstacle == null && !equalsItsElements(list)) {
        unusualList = list.getClass();
      }
      return obstacle;
    }
    boolean simpleKey = part.getClass() == SimpleKey.class;
    List<Field> fields = simpleKey || part instanceof Record ? FIELDS.get(part.getClass()) : null;
    if (fields == null) {
      return part.getClass();
    }
    List<@Nullable Object> values = new ArrayList<>();
    try {
      for (Field field : fields) {
        values.add(field.get(part));
      }
    } catch (IllegalAccessException e) {
      return part.getClass();
    }
    if (simpleKey) {
      return values.get(0) instanceof Object[] parameters
          ? writeAll("key", Arrays.asList(parameters), depth)
          : SimpleKey.class;
    }
    // With its components' names, so that a release which swaps two does not swap their entries.
    StringBuilder tag = new StringBuilder("@").append(KeyNames.escape(part.getClass().getName()));
    fields.forEach(field -> tag.append('/').append(KeyNames.escape(field.getName())));
    return writeAll(tag, values, depth);
  }

  private @Nullable Class<?> writeAll(CharSequence tag, List<?> parts, int depth) {
    out.append(tag).append('(');
    String separator = "";
    for (Object part : parts) {
      out.append(separator);
      separator = ",";
      Class<?> obstacle = write(part, depth);
      if (obstacle != null) {
        return obstacle;
      }
    }
    out.append(')');
    return null;
  }

  /** A subclass may add a field to {@code equals}, and Hibernate's bags go by identity. */
  private static boolean equalsItsElements(List<?> list) {
    try {
      return list.getClass().getClassLoader() == null || list.equals(new ArrayList<>(list));
    } catch (ClassCastException expectsItsOwnKind) {
      return false;
    }
  }

  private static @Nullable List<Field> comparedFields(Class<?> type)
      throws ReflectiveOperationException {
    List<Field> fields = new ArrayList<>();
    if (type == SimpleKey.class) {
      fields.add(type.getDeclaredField("params"));
    } else if (Modifier.isFinal(type.getMethod("equals", Object.class).getModifiers())) {
      // The compiler's equals is final. One that somebody wrote may ignore case, or a component.
      for (RecordComponent component : type.getRecordComponents()) {
        fields.add(type.getDeclaredField(component.getName()));
      }
    } else {
      return null;
    }
    return fields.stream().allMatch(Field::trySetAccessible) ? fields : null;
  }
}

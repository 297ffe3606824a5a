package dev.larder.spring.internal.codec;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A stored field that {@code hashCode} returns. If it holds a hash that was computed from an enum
 * or a class, an equal object in the next JVM has another, and the two never meet in a map.
 *
 * <p>The field may as well be an id, so the first object that has it set is experimented on, in a
 * shallow copy. A hash that the class computes on demand is stored as unset. One that only its
 * constructor computes is stored unless it may vary.
 */
final class RememberedHash {

  private static final int PROBE = 0x5EED_1234;

  private enum Role {
    UNKNOWN,
    DATA,
    LAZY_HASH,
    FIXED_HASH,
    FIXED_HASH_OF_A_CLASS
  }

  private final Field field;
  private final @Nullable Object unset;
  private final List<Field> allFields;
  private final Supplier<Object> blank;

  /** Threads that race to find it out come to the same answer. */
  private volatile Role role = Role.UNKNOWN;

  private RememberedHash(Field field, List<Field> allFields, Supplier<Object> blank) {
    this.field = field;
    this.unset = field.getType() == int.class ? 0 : null;
    this.allFields = allFields;
    this.blank = blank;
  }

  /** Returns the class's field of this kind, if it has one. */
  static @Nullable RememberedHash in(Class<?> type, Supplier<Object> blank) {
    if (!Classes.hasOwnEquality(type)) {
      return null;
    }
    List<Field> fields = Classes.instanceFields(type);
    fields.forEach(field -> field.setAccessible(true));
    return fields.stream()
        .filter(field -> field.getType() == int.class || field.getType() == Integer.class)
        .filter(field -> !Modifier.isTransient(field.getModifiers()))
        .filter(field -> isReturnedByHashCode(field, blank.get()))
        .max(Comparator.comparing(field -> isNamedAsOne(field.getName())))
        .map(field -> new RememberedHash(field, fields, blank))
        .orElse(null);
  }

  static boolean isNamedAsOne(String field) {
    return field.toLowerCase(Locale.ROOT).contains("hash");
  }

  static Refusal notPortable(Class<?> type, String field) {
    return Refusal.unsupported(
        type,
        "keeps a hash code in its field " + field + " that may differ in another JVM",
        "Compute it in hashCode()");
  }

  /** Returns what to take the cached object's fields from, as that must not be changed. */
  Object forgetting(Object object) throws IllegalAccessException {
    return roleIn(object) == Role.LAZY_HASH ? copyWith(object, unset) : object;
  }

  /** Unsets the hash in an object that has been read, if its class will compute it again. */
  void forget(Object object) throws IllegalAccessException {
    if (roleIn(object) == Role.LAZY_HASH) {
      field.set(object, unset);
    }
  }

  void requirePortable(Object object, boolean partsVary) throws IllegalAccessException {
    Role known = roleIn(object);
    if (known == Role.FIXED_HASH_OF_A_CLASS || (known == Role.FIXED_HASH && partsVary)) {
      throw notPortable(object.getClass(), field.getName());
    }
  }

  private Role roleIn(Object object) throws IllegalAccessException {
    if (role == Role.UNKNOWN && field.get(object) instanceof Integer value && value != 0) {
      try {
        role = experiment(object, value);
      } catch (RuntimeException | StackOverflowError halfBuiltInACycle) {
        return isNamedAsOne(field.getName()) ? Role.FIXED_HASH_OF_A_CLASS : Role.DATA;
      }
    }
    return role;
  }

  private Role experiment(Object object, int value) throws IllegalAccessException {
    Object cleared = copyWith(object, unset);
    int computed = cleared.hashCode();
    if (computed != 0 && Objects.equals(field.get(cleared), computed)) {
      return Role.LAZY_HASH;
    }
    // An equals method ignores a hash, or compares it only to save time. Then its name must tell.
    if (!isNamedAsOne(field.getName())
        && !copyWith(object, ~value).equals(copyWith(object, value))) {
      return Role.DATA;
    }
    return Bytecode.mayHashAClass(field.getDeclaringClass())
        ? Role.FIXED_HASH_OF_A_CLASS
        : Role.FIXED_HASH;
  }

  private Object copyWith(Object object, @Nullable Object value) throws IllegalAccessException {
    Object copy = blank.get();
    for (Field each : allFields) {
      each.set(copy, each.get(object));
    }
    field.set(copy, value);
    return copy;
  }

  private static boolean isReturnedByHashCode(Field field, Object blank) {
    try {
      field.set(blank, PROBE);
      return blank.hashCode() == PROBE;
    } catch (IllegalAccessException | RuntimeException | AssertionError itNeedsOtherFields) {
      return false;
    }
  }
}

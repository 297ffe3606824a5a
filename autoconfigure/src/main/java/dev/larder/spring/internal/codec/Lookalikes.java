package dev.larder.spring.internal.codec;

import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Objects whose fields are those of one of their class's {@link Constants}.
 *
 * <p>The first release stored a constant as a copy of its fields, which must not be served in its
 * place. So that such bytes can be told from today's, an ordinary object that only looks like a
 * constant is written under a second fingerprint.
 */
final class Lookalikes {

  /** How far parts without an {@code equals} are compared. Beyond that they are taken for alike. */
  private static final int DEPTH = 3;

  private final Class<?> type;
  private final List<Object> constants;
  private final List<Field> fields;

  Lookalikes(Class<?> type, List<Object> constants) {
    this.type = type;
    this.constants = constants;
    this.fields = constants.isEmpty() ? List.of() : Classes.storedFields(type);
  }

  static StoredType marked(StoredType copy) {
    return copy.marked("and no constant");
  }

  /** Returns a plan that writes the object's fields, under the second fingerprint if need be. */
  Plan marking(StoredType copy) {
    if (constants.isEmpty()) {
      return copy;
    }
    StoredType marked = marked(copy);
    return (out, object) -> (resembledBy(object) == null ? copy : marked).write(out, object);
  }

  /** Returns the type, but on the watch for what may be the copy of a constant. */
  StoredType catchingCopies(StoredType copy) {
    return constants.isEmpty() ? copy : copy.afterReading(this::inPlaceOf);
  }

  @SuppressWarnings("ReferenceEquality") // readResolve may have found the constant already
  private Object inPlaceOf(Object object) {
    Object constant = resembledBy(object);
    if (constant == null || constants.stream().anyMatch(each -> each == object)) {
      return object;
    }
    boolean immutable = fields.stream().allMatch(field -> Modifier.isFinal(field.getModifiers()));
    if (Classes.hasOwnEquality(type)) {
      return immutable && constant.equals(object) ? constant : object;
    }
    if (immutable && invitesCopies()) {
      return object;
    }
    throw Refusal.outdated(type.getName(), "may have been stored as a copy of a constant");
  }

  /**
   * Whether anyone may make one and Java serialization would copy it too, as with the factory in
   * each Jackson node. Such a class does not count on its constants' identity.
   */
  private boolean invitesCopies() {
    return type.getConstructors().length > 0
        && Serializable.class.isAssignableFrom(type)
        && Classes.serialMethod(type, "readResolve") == null;
  }

  private @Nullable Object resembledBy(Object object) {
    for (Object constant : constants) {
      if (type.isInstance(object) && alikeIn(fields, constant, object, DEPTH)) {
        return constant;
      }
    }
    return null;
  }

  private static boolean alikeIn(List<Field> fields, Object original, Object copy, int depth) {
    for (Field field : fields) {
      if (!alike(Classes.read(field, original), Classes.read(field, copy), depth)) {
        return false;
      }
    }
    return true;
  }

  private static boolean alike(@Nullable Object original, @Nullable Object copy, int depth) {
    if (original instanceof Object[] parts && copy instanceof Object[] copies) {
      return parts.length == copies.length
          && (depth == 0
              || IntStream.range(0, parts.length)
                  .allMatch(i -> alike(parts[i], copies[i], depth - 1)));
    }
    if (original == null || copy == null || !isComparedByIdentity(original.getClass())) {
      return Objects.deepEquals(original, copy);
    }
    return copy.getClass() == original.getClass()
        && (depth == 0
            || alikeIn(Classes.storedFields(original.getClass()), original, copy, depth - 1));
  }

  private static boolean isComparedByIdentity(Class<?> type) {
    return !type.isArray() && !Enum.class.isAssignableFrom(type) && !Classes.hasOwnEquality(type);
  }
}

package dev.larder.spring.internal.codec;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The objects of one class that static final fields hold, such as a Kotlin {@code object} or {@code
 * HttpMethod.GET}. Code compares these with {@code ==}, so each is stored as its field's name.
 *
 * <p>The first release stored them as copies. To tell those from an ordinary object that only looks
 * like a constant, such an object is written under a second fingerprint.
 */
final class Constants {

  static final StoredType TYPE =
      StoredType.value(
          53,
          Object.class,
          Format.<Object>of(
              (out, constant) -> ((Constant) constant).write(out),
              in -> in.types().constant(in.readString(), in.readString(), in.readLong())));

  private final Class<?> type;
  private final List<Constant> all = new ArrayList<>();
  private final List<Field> storedFields;

  private record Constant(Field field, Object value, long fingerprint) {

    String owner() {
      return field.getDeclaringClass().getName();
    }

    void write(ByteWriter out) {
      out.writeString(owner());
      out.writeString(field.getName());
      out.writeLong(fingerprint);
    }
  }

  private Constants(Class<?> type, Map<Field, Object> values) {
    this.type = type;
    this.storedFields =
        values.isEmpty()
            ? List.of()
            : Classes.instanceFields(type).stream()
                .filter(field -> !Modifier.isTransient(field.getModifiers()))
                .filter(field -> !Classes.isJdk(field.getDeclaringClass()))
                .filter(Field::trySetAccessible)
                .toList();
    values.forEach((field, value) -> all.add(new Constant(field, value, fingerprint(value))));
  }

  /** Looks in the class, its supertypes, the classes around it and the holders inside it. */
  static Constants of(Class<?> type) {
    Map<Field, Object> values = new LinkedHashMap<>();
    if (!Classes.isJdk(type) && !type.isEnum() && !type.isArray()) {
      Classes.supertypes(type).forEach(owner -> collect(owner, type, values));
      try {
        collect(Objects.requireNonNullElse(type.getEnclosingClass(), type), type, values);
        collect(type.getNestHost(), type, values);
        Arrays.stream(type.getDeclaredClasses()).forEach(owner -> collect(owner, type, values));
      } catch (LinkageError aNeighbourNeedsAnAbsentLibrary) {
        // A class that cannot be loaded holds nothing.
      }
    }
    return new Constants(type, values);
  }

  /** Returns the constant that stored bytes name. They reach no other static field. */
  static Object find(Class<?> owner, String name, long fingerprint) {
    for (Field field : owner.getDeclaredFields()) {
      Object value = field.getName().equals(name) && isConstant(field) ? read(field, null) : null;
      if (value != null
          && of(value.getClass()).all.stream()
              .anyMatch(each -> each.field.equals(field) && each.fingerprint == fingerprint)) {
        return value;
      }
    }
    throw Refusal.changed(owner.getName() + "." + name);
  }

  /** Returns a plan that writes a constant by its name, and leaves other objects to the next. */
  @SuppressWarnings("ReferenceEquality") // an equal object is not the constant
  Plan plan(AllowList allowed, Plan next) {
    if (all.isEmpty()) {
      return next;
    }
    return (out, object) -> {
      for (Constant constant : all) {
        if (constant.value == object) {
          if (!allowed.allows(constant.owner())) {
            out.noteNotAllowed(constant.owner());
          }
          out.writeAs(TYPE, object, constant);
          return;
        }
      }
      next.write(out, object);
    };
  }

  static StoredType lookalike(StoredType copy) {
    return copy.marked("and no constant");
  }

  Plan markingLookalikes(StoredType copy) {
    if (all.isEmpty()) {
      return copy;
    }
    StoredType marked = lookalike(copy);
    return (out, object) -> (resembledBy(object) == null ? copy : marked).write(out, object);
  }

  /** Returns the type, but on the watch for what may be the copy of a constant. */
  StoredType catchingCopies(StoredType copy) {
    return all.isEmpty() ? copy : copy.afterReading(this::inPlaceOf);
  }

  @SuppressWarnings("ReferenceEquality") // readResolve may have found the constant already
  private Object inPlaceOf(Object object) {
    Object constant = resembledBy(object);
    if (constant == null || all.stream().anyMatch(each -> each.value == object)) {
      return object;
    }
    if (!Classes.hasOwnEquality(type)) {
      throw Refusal.outdated(type.getName(), "may have been stored as a copy of a constant");
    }
    boolean immutable =
        storedFields.stream().allMatch(field -> Modifier.isFinal(field.getModifiers()));
    return immutable && constant.equals(object) ? constant : object;
  }

  private @Nullable Object resembledBy(Object object) {
    for (Constant constant : all) {
      if (resembles(object, constant.value)) {
        return constant.value;
      }
    }
    return null;
  }

  private boolean resembles(Object object, Object constant) {
    if (!type.isInstance(object)) {
      return false;
    }
    for (Field field : storedFields) {
      Object expected = read(field, constant);
      Object actual = read(field, object);
      if (!Objects.deepEquals(expected, actual) && !mayBeACopy(actual, expected)) {
        return false;
      }
    }
    return true;
  }

  private static boolean mayBeACopy(@Nullable Object copy, @Nullable Object original) {
    return copy != null
        && original != null
        && copy.getClass() == original.getClass()
        && !(original instanceof Enum<?>)
        && !Classes.hasOwnEquality(original.getClass());
  }

  /**
   * Covers the scalars of a constant that is compared by value. If a deploy turns {@code
   * Money.STANDARD_FEE} from 5 into 7, a stored order must not follow.
   */
  private long fingerprint(Object constant) {
    SortedMap<String, String> scalars = new TreeMap<>();
    for (Field field : Classes.hasOwnEquality(type) ? storedFields : List.<Field>of()) {
      if (Modifier.isFinal(field.getModifiers()) && !RememberedHash.isNamedAsOne(field)) {
        Object value = read(field, constant);
        if (value instanceof Enum<?> member) {
          scalars.put(field.getName(), member.name());
        } else if (value != null && ValueTypes.hasStableText(value)) {
          scalars.put(field.getName(), value.toString());
        }
      }
    }
    return StoredType.hash(scalars.toString());
  }

  /** Reads only fields declared with a fitting type, since reading one initializes its class. */
  private static void collect(Class<?> owner, Class<?> type, Map<Field, Object> values) {
    if (Classes.isJdk(owner) || Classes.isGenerated(owner)) {
      return;
    }
    for (Field field : owner.getDeclaredFields()) {
      Class<?> declared = field.getType();
      if (declared != Object.class && declared.isAssignableFrom(type) && isConstant(field)) {
        Object value = read(field, null);
        if (value != null && value.getClass() == type) {
          values.put(field, value);
        }
      }
    }
  }

  private static boolean isConstant(Field field) {
    int modifiers = field.getModifiers();
    return Modifier.isStatic(modifiers) && Modifier.isFinal(modifiers) && field.trySetAccessible();
  }

  private static @Nullable Object read(Field field, @Nullable Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw Refusal.unsupported(field.getDeclaringClass(), "cannot be taken apart");
    }
  }
}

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

/**
 * The objects of one class that static final fields hold, such as a Kotlin {@code object} or {@code
 * HttpMethod.GET}. Code compares these with {@code ==}, so each is stored as its field's name.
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

  private record Constant(Field field, Object value, long fingerprint) {

    String owner() {
      return field.getDeclaringClass().getName();
    }

    void write(GraphWriter out) {
      int start = out.size();
      out.writeString(owner());
      out.writeString(field.getName());
      out.writeLong(fingerprint);
      out.markName(start);
    }
  }

  private Constants(Class<?> type, Map<Field, Object> values) {
    this.type = type;
    values.forEach((field, value) -> all.add(new Constant(field, value, fingerprint(value))));
  }

  /** Looks in the class, its supertypes, the classes around it and the holders inside it. */
  static Constants of(Class<?> type) {
    Map<Field, Object> values = new LinkedHashMap<>();
    if (!Classes.isJdk(type) && !type.isEnum() && !type.isArray()) {
      try {
        Classes.supertypes(type).forEach(owner -> collect(owner, type, values));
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
      Object value =
          field.getName().equals(name) && isConstant(field) ? Classes.read(field, null) : null;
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

  Lookalikes lookalikes() {
    return new Lookalikes(type, all.stream().map(Constant::value).toList());
  }

  /**
   * Covers the scalars of a constant that is compared by value. If a deploy turns {@code
   * Money.STANDARD_FEE} from 5 into 7, a stored order must not follow.
   */
  private long fingerprint(Object constant) {
    SortedMap<String, String> scalars = new TreeMap<>();
    for (Field field :
        Classes.hasOwnEquality(type) ? Classes.storedFields(type) : List.<Field>of()) {
      if (Modifier.isFinal(field.getModifiers()) && !RememberedHash.isNamedAsOne(field.getName())) {
        Object value = Classes.read(field, constant);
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
        Object value = Classes.read(field, null);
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
}

package dev.larder.spring.internal.codec;

import java.io.Externalizable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.objenesis.instantiator.ObjectInstantiator;
import org.springframework.objenesis.strategy.StdInstantiatorStrategy;

/**
 * A class that is stored field by field, inherited fields included. The methods by which Java
 * serialization lets a class read its own bytes never run, so a class that needs them is refused.
 */
final class PlainClass {

  private static final Set<String> SERIAL_HOOKS =
      Set.of("writeObject", "readObject", "writeReplace");

  /** Scalars lead, so that an object in a cycle has its id by the time that it is hashed. */
  private static final Comparator<Field> ORDER =
      Comparator.comparing((Field field) -> !isScalar(field.getType()))
          .thenComparing(Field::getName)
          .thenComparing(field -> field.getDeclaringClass().getName());

  private final StoredField[] fields;
  private final Blank blank;
  private final @Nullable RememberedHash hash;
  private final @Nullable Method readResolve;

  private interface Blank {
    Object create() throws ReflectiveOperationException;
  }

  private PlainClass(Class<?> type, List<Field> stored, List<Field> transients) {
    ObjectInstantiator<?> bare = new StdInstantiatorStrategy().newInstantiatorOf(type);
    fields = stored.stream().sorted(ORDER).map(StoredField::new).toArray(StoredField[]::new);
    blank = transients.isEmpty() ? bare::newInstance : withTransients(type, transients, bare);
    hash = RememberedHash.in(type, bare::newInstance);
    readResolve = Classes.serialMethod(type, "readResolve");
    if (readResolve != null) {
      readResolve.setAccessible(true);
    }
  }

  static StoredType describe(Class<?> type) {
    if (Modifier.isAbstract(type.getModifiers())) {
      throw Refusal.changed(type.getName());
    }
    List<Field> stored = new ArrayList<>();
    List<Field> transients = new ArrayList<>();
    for (Field field : Classes.instanceFields(type)) {
      requireOwn(type, field);
      (Modifier.isTransient(field.getModifiers()) ? transients : stored).add(field);
    }
    PlainClass plain = new PlainClass(type, stored, transients);
    StringBuilder layout = new StringBuilder("class ");
    for (Class<?> level : Classes.hierarchy(type)) {
      layout.append("extends ").append(level.getGenericSuperclass().getTypeName()).append(' ');
    }
    return StoredType.named(
        type, layout + StoredField.layout(plain.fields), Format.of(plain::write, plain::read));
  }

  private void write(GraphWriter out, Object object) throws IllegalAccessException {
    int before = out.varyingHashes();
    StoredField.writeAll(fields, out, hash == null ? object : hash.forgetting(object));
    if (hash != null) {
      hash.requirePortable(object, out.varyingHashes() != before);
    }
  }

  private Object read(GraphReader in) throws ReflectiveOperationException {
    Object object = blank.create();
    if (readResolve == null) {
      in.publish(object);
    }
    int before = in.varyingHashes();
    for (StoredField field : fields) {
      field.set(object, field.read(in));
    }
    if (hash != null) {
      hash.forget(object);
      hash.requirePortable(object, in.varyingHashes() != before);
    }
    return readResolve == null ? object : readResolve.invoke(object);
  }

  private static void requireOwn(Class<?> type, Field field) {
    String owner = field.getDeclaringClass().getName();
    if (owner.startsWith("java.")) {
      throw Refusal.unsupported(
          type, "inherits fields from " + owner, "Hold that in a field instead of extending it");
    }
    if (field.isSynthetic()) {
      throw Refusal.unsupported(type, "is an inner class", "Make it static");
    }
    if (field.getName().equals("$$_hibernate_attributeInterceptor")) {
      throw Refusal.unsupported(type, "is enhanced by Hibernate and may be partly loaded");
    }
  }

  /** Runs a constructor if there is one that can give transient fields their initial values. */
  private static Blank withTransients(
      Class<?> type, List<Field> transients, ObjectInstantiator<?> bare) {
    if (hasSerialHook(type)) {
      throw Refusal.unsupported(type, "saves its transient fields by Java serialization");
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (constructor.getParameterCount() == 0) {
        constructor.setAccessible(true);
        return constructor::newInstance;
      }
    }
    if (transients.stream().anyMatch(field -> Modifier.isFinal(field.getModifiers()))) {
      throw Refusal.unsupported(
          type,
          "has a final transient field that would stay empty",
          "Give it a constructor without parameters");
    }
    return bare::newInstance;
  }

  /** Asks the whole hierarchy, as a subclass often saves what its superclass holds. */
  private static boolean hasSerialHook(Class<?> type) {
    return Externalizable.class.isAssignableFrom(type)
        || Classes.hierarchy(type).stream()
            .flatMap(level -> Arrays.stream(level.getDeclaredMethods()))
            .anyMatch(method -> SERIAL_HOOKS.contains(method.getName()));
  }

  private static boolean isScalar(Class<?> type) {
    return type.isPrimitive()
        || type.isEnum()
        || (type.getName().startsWith("java.") && Comparable.class.isAssignableFrom(type));
  }
}

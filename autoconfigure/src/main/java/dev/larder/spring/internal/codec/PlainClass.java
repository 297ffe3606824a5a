package dev.larder.spring.internal.codec;

import com.esotericsoftware.kryo.io.Input;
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
import org.objenesis.instantiator.ObjectInstantiator;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * A class that is stored field by field, inherited fields included. Kryo's FieldSerializer would
 * write fields through Unsafe, unchecked, and drop those it cannot reach without a word.
 */
final class PlainClass {

  private static final Set<String> SERIAL_HOOKS =
      Set.of("writeObject", "readObject", "writeReplace", "readExternal");

  /** Scalars lead, so that an object in a cycle has its id by the time that it is hashed. */
  private static final Comparator<Field> ORDER =
      Comparator.comparing((Field field) -> !isScalar(field.getType()))
          .thenComparing(Field::getName)
          .thenComparing(field -> field.getDeclaringClass().getName());

  private final StoredField[] fields;
  private final Blank blank;
  private final @Nullable Method readResolve;

  private interface Blank {
    Object create() throws ReflectiveOperationException;
  }

  private PlainClass(StoredField[] fields, Blank blank, @Nullable Method readResolve) {
    this.fields = fields;
    this.blank = blank;
    this.readResolve = readResolve;
  }

  static StoredType describe(Class<?> type) {
    if (Modifier.isAbstract(type.getModifiers())) {
      throw Refusal.changed(type.getName());
    }
    StringBuilder layout = new StringBuilder("class ");
    List<Field> stored = new ArrayList<>();
    List<Field> transients = new ArrayList<>();
    for (Class<?> level = type; level != Object.class; level = level.getSuperclass()) {
      layout.append("extends ").append(level.getGenericSuperclass().getTypeName()).append(' ');
      for (Field field : level.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          requireOwn(type, field);
          (Modifier.isTransient(field.getModifiers()) ? transients : stored).add(field);
        }
      }
    }
    StoredField[] fields =
        stored.stream().sorted(ORDER).map(StoredField::new).toArray(StoredField[]::new);
    PlainClass plain = new PlainClass(fields, blank(type, transients), readResolve(type));
    return StoredType.named(
        type,
        layout + StoredField.layout(fields),
        Serializers.<Object>of(
            (graph, out, object) -> StoredField.writeAll(fields, graph, out, object), plain::read));
  }

  private Object read(ObjectGraph graph, Input in) throws ReflectiveOperationException {
    Object object = blank.create();
    if (readResolve == null) {
      graph.reference(object);
    }
    for (StoredField field : fields) {
      field.set(object, field.read(graph, in));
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

  /** No constructor runs, unless one is needed to give transient fields their initial values. */
  private static Blank blank(Class<?> type, List<Field> transients) {
    if (!transients.isEmpty()) {
      if (transients.stream().anyMatch(field -> hasSerialHook(field.getDeclaringClass()))) {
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
    }
    ObjectInstantiator<?> instantiator = new StdInstantiatorStrategy().newInstantiatorOf(type);
    return instantiator::newInstance;
  }

  /** Not found with Spring's ReflectionUtils, whose cache would hold on to the class. */
  private static @Nullable Method readResolve(Class<?> type) {
    for (Class<?> level = type; level != Object.class; level = level.getSuperclass()) {
      for (Method method : level.getDeclaredMethods()) {
        if (method.getName().equals("readResolve")
            && method.getParameterCount() == 0
            && (level == type || !Modifier.isPrivate(method.getModifiers()))) {
          method.setAccessible(true);
          return method;
        }
      }
    }
    return null;
  }

  private static boolean hasSerialHook(Class<?> type) {
    return Arrays.stream(type.getDeclaredMethods())
        .anyMatch(method -> SERIAL_HOOKS.contains(method.getName()));
  }

  private static boolean isScalar(Class<?> type) {
    return type.isPrimitive()
        || type.isEnum()
        || (type.getName().startsWith("java.") && Comparable.class.isAssignableFrom(type));
  }
}

package dev.larder.spring.internal.codec;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A record, which only its canonical constructor can rebuild. That applies its checks to stored
 * data too, but also its conversions: one that turns euros into cents would do so a second time. So
 * a record whose constructor may change an argument is compared with the arguments afterwards.
 */
final class RecordClass {

  private final StoredField[] fields;
  private final Constructor<?> constructor;
  private final boolean keepsArguments;

  /** The components that may hold a hash code which was computed before the constructor ran. */
  private final List<StoredField> hashes;

  private RecordClass(StoredField[] fields, Constructor<?> constructor) {
    this.fields = fields;
    this.constructor = constructor;
    this.keepsArguments = Bytecode.keepsArguments(constructor);
    this.hashes =
        Arrays.stream(fields).filter(field -> RememberedHash.isNamedAsOne(field.name())).toList();
  }

  static StoredType describe(Class<?> type) throws ReflectiveOperationException {
    RecordComponent[] components = type.getRecordComponents();
    StoredField[] fields = new StoredField[components.length];
    Class<?>[] parameters = new Class<?>[components.length];
    for (int i = 0; i < components.length; i++) {
      fields[i] = new StoredField(type.getDeclaredField(components[i].getName()));
      parameters[i] = components[i].getType();
    }
    Constructor<?> constructor = type.getDeclaredConstructor(parameters);
    constructor.setAccessible(true);
    RecordClass record = new RecordClass(fields, constructor);
    return StoredType.named(
        type, "record " + StoredField.layout(fields), Format.of(record::write, record::read));
  }

  private void write(GraphWriter out, Object record) throws IllegalAccessException {
    if (!keepsArguments) {
      // Trying the constructor here would hand it the cached object's parts, which it may modify.
      out.askForTrialRead();
    }
    int before = out.varyingHashes();
    StoredField.writeAll(fields, out, record);
    requirePortableHash(record, out.varyingHashes() != before);
  }

  private Object read(GraphReader in) throws ReflectiveOperationException {
    int before = in.varyingHashes();
    @Nullable Object[] arguments = new Object[fields.length];
    for (int i = 0; i < fields.length; i++) {
      arguments[i] = fields[i].read(in);
    }
    Object record =
        keepsArguments ? constructor.newInstance(arguments) : checked(in.types(), arguments);
    requirePortableHash(record, in.varyingHashes() != before);
    return record;
  }

  private Object checked(StoredTypes types, @Nullable Object[] arguments)
      throws ReflectiveOperationException {
    @Nullable Object[] elements = Arrays.stream(arguments).map(RecordClass::elementsOf).toArray();
    Object record = constructor.newInstance(arguments);
    for (int i = 0; i < fields.length; i++) {
      if (!Objects.deepEquals(elements[i], elementsOf(arguments[i]))
          || !alike(types, arguments[i], fields[i].get(record))) {
        throw Refusal.unsupported(
            record.getClass(),
            "has a constructor that would change its stored " + fields[i].name() + " again",
            "Convert in a static factory method instead");
      }
    }
    return record;
  }

  private void requirePortableHash(Object record, boolean partsVary) throws IllegalAccessException {
    for (int i = 0; partsVary && i < hashes.size(); i++) {
      if (hashes.get(i).get(record) instanceof Integer hash && hash == record.hashCode()) {
        throw RememberedHash.notPortable(record.getClass(), hashes.get(i).name());
      }
    }
  }

  /** Returns a container's elements in an array of their own, and null for anything else. */
  @SuppressWarnings("SuspiciousSystemArraycopy") // it is an array, perhaps of primitives
  private static @Nullable Object elementsOf(@Nullable Object argument) {
    if (argument != null && argument.getClass().isArray()) {
      int length = Array.getLength(argument);
      Object copy = Array.newInstance(argument.getClass().getComponentType(), length);
      System.arraycopy(argument, 0, copy, 0, length);
      return copy;
    }
    if (argument instanceof Map<?, ?> map) {
      return Containers.keysAndValues(map);
    }
    return argument instanceof Collection<?> collection ? collection.toArray() : null;
  }

  /** The bytes decide for a defensive copy of something that has no {@code equals}. */
  private static boolean alike(StoredTypes types, @Nullable Object given, @Nullable Object kept) {
    return Objects.deepEquals(given, kept)
        || (given != null
            && kept != null
            && Arrays.equals(
                new GraphWriter(types).encode(given), new GraphWriter(types).encode(kept)));
  }
}

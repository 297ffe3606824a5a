package dev.larder.spring.internal.codec;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** How the types that are stored by name are laid out: arrays, enums, records and plain classes. */
final class ClassTypes {

  private ClassTypes() {}

  static StoredType describe(Class<?> type) {
    try {
      if (type.isArray()) {
        return array(type);
      }
      if (type.isEnum()) {
        return enumeration(type);
      }
      return type.isRecord() ? record(type) : PlainClass.describe(type);
    } catch (InaccessibleObjectException e) {
      throw Refusal.unsupported(
          type, "is in a module that does not open it", "Open its package to Larder");
    } catch (ReflectiveOperationException e) {
      throw Refusal.unsupported(type, "cannot be taken apart");
    }
  }

  private static StoredType array(Class<?> type) {
    Class<?> component = type.getComponentType();
    return StoredType.named(
        type,
        "array",
        Serializers.<@Nullable Object[]>of(
            ObjectGraph::writeElements,
            (graph, in) -> {
              @Nullable Object[] array =
                  (Object[]) Array.newInstance(component, graph.readLength(in));
              graph.reference(array);
              for (int i = 0; i < array.length; i++) {
                array[i] = graph.readClassAndObject(in);
              }
              return array;
            }));
  }

  @SuppressWarnings("EnumOrdinal") // the layout pins the order
  private static StoredType enumeration(Class<?> type) {
    Enum<?>[] constants = (Enum<?>[]) type.getEnumConstants();
    return StoredType.named(
        type,
        Arrays.stream(constants).map(Enum::name).collect(joining(",", "enum ", "")),
        Serializers.<Enum<?>>of(
            (graph, out, constant) -> out.writeVarInt(constant.ordinal(), true),
            (graph, in) -> {
              int ordinal = in.readVarInt(true);
              if (ordinal < 0 || ordinal >= constants.length) {
                throw Refusal.damaged("an enum has no such constant");
              }
              return constants[ordinal];
            }));
  }

  /** A record is rebuilt by its canonical constructor, so its checks apply to stored data too. */
  private static StoredType record(Class<?> type) throws ReflectiveOperationException {
    RecordComponent[] components = type.getRecordComponents();
    StoredField[] fields = new StoredField[components.length];
    Class<?>[] parameters = new Class<?>[components.length];
    for (int i = 0; i < components.length; i++) {
      fields[i] = new StoredField(type.getDeclaredField(components[i].getName()));
      parameters[i] = components[i].getType();
    }
    Constructor<?> constructor = type.getDeclaredConstructor(parameters);
    constructor.setAccessible(true);
    return StoredType.named(
        type,
        "record " + StoredField.layout(fields),
        Serializers.<Object>of(
            (graph, out, record) -> StoredField.writeAll(fields, graph, out, record),
            (graph, in) -> {
              @Nullable Object[] arguments = new Object[fields.length];
              for (int i = 0; i < fields.length; i++) {
                arguments[i] = fields[i].read(graph, in);
              }
              return constructor.newInstance(arguments);
            }));
  }
}

package dev.larder.spring.internal.codec;

import java.lang.reflect.Array;
import java.lang.reflect.InaccessibleObjectException;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The types that are stored by name: arrays, enums, records and plain classes. */
final class ClassTypes {

  /**
   * A {@code Class} object, such as the one by which a protobuf message's serial form is parsed.
   */
  static final StoredType CLASS_OBJECT =
      StoredType.value(
          56,
          Class.class,
          Format.<Class<?>>of(
              GraphWriter::writeClassName, in -> in.types().loadAllowed(in.readString())));

  private ClassTypes() {}

  /** Returns how the class's objects are copied, or throws why they cannot be. */
  static StoredType describe(Class<?> type) {
    if (type.isArray()) {
      return array(type);
    }
    if (type.isEnum()) {
      return enumeration(type);
    }
    if (Classes.isGenerated(type)) {
      throw Classes.isNameless(type)
          ? Refusal.nameless(type)
          : Refusal.unsupported(type, "is a proxy");
    }
    if (Classes.isJdk(type)) {
      return TimeTypes.sqlType(type)
          .orElseThrow(() -> Refusal.unsupported(type, "is not one of the JDK's value types"));
    }
    try {
      return type.isRecord() ? RecordClass.describe(type) : PlainClass.describe(type);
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
        Format.<@Nullable Object[]>of(
            GraphWriter::writeElements,
            in -> {
              @Nullable Object[] array = (Object[]) Array.newInstance(component, in.readLength());
              in.publish(array);
              for (int i = 0; i < array.length; i++) {
                array[i] = in.readObject();
              }
              return array;
            }));
  }

  @SuppressWarnings("EnumOrdinal") // the layout pins the order
  private static StoredType enumeration(Class<?> type) {
    Enum<?>[] constants = (Enum<?>[]) type.getEnumConstants();
    return StoredType.named(
        type,
        Arrays.stream(constants).map(Enum::name).collect(Collectors.joining(",", "enum ", "")),
        Format.<Enum<?>>of(
            (out, constant) -> out.writeVarInt(constant.ordinal()),
            in -> {
              int ordinal = in.readVarInt();
              if (ordinal < 0 || ordinal >= constants.length) {
                throw Refusal.damaged("an enum has no such constant");
              }
              return constants[ordinal];
            }));
  }
}

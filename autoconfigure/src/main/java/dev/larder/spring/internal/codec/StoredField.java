package dev.larder.spring.internal.codec;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Field;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One field of a record or a plain class. A primitive is stored bare, all else with its type. */
final class StoredField {

  private final Field field;
  private final Class<?> type;

  /** The first letter of the type's descriptor, such as J for long. */
  private final char kind;

  StoredField(Field field) {
    field.setAccessible(true);
    this.field = field;
    this.type = field.getType();
    this.kind = type.descriptorString().charAt(0);
  }

  /** Includes type arguments: a {@code List<Long>} must not come back full of strings. */
  static String layout(StoredField[] fields) {
    return Arrays.stream(fields)
        .map(each -> each.field.getGenericType().getTypeName() + " " + each.field.getName())
        .collect(joining(";"));
  }

  static void writeAll(StoredField[] fields, GraphWriter out, Object owner)
      throws IllegalAccessException {
    for (StoredField field : fields) {
      try {
        field.write(out, owner);
      } catch (Refusal refusal) {
        throw refusal.in(owner.getClass(), field.name());
      }
    }
  }

  private void write(GraphWriter out, Object owner) throws IllegalAccessException {
    switch (kind) {
      case 'Z' -> out.writeBoolean(field.getBoolean(owner));
      case 'B' -> out.writeByte(field.getByte(owner));
      case 'C' -> out.writeShort(field.getChar(owner));
      case 'S' -> out.writeShort(field.getShort(owner));
      case 'I' -> out.writeZigZagInt(field.getInt(owner));
      case 'J' -> out.writeZigZagLong(field.getLong(owner));
      case 'F' -> out.writeFloat(field.getFloat(owner));
      case 'D' -> out.writeDouble(field.getDouble(owner));
      default -> out.writeObject(field.get(owner));
    }
  }

  @Nullable Object read(GraphReader in) {
    return switch (kind) {
      case 'Z' -> in.readBoolean();
      case 'B' -> in.readByte();
      case 'C' -> in.readChar();
      case 'S' -> in.readShort();
      case 'I' -> in.readZigZagInt();
      case 'J' -> in.readZigZagLong();
      case 'F' -> in.readFloat();
      case 'D' -> in.readDouble();
      default -> fitting(in.readObject());
    };
  }

  String name() {
    return field.getName();
  }

  @Nullable Object get(Object owner) throws IllegalAccessException {
    return field.get(owner);
  }

  void set(Object owner, @Nullable Object value) throws IllegalAccessException {
    field.set(owner, value);
  }

  private @Nullable Object fitting(@Nullable Object value) {
    if (value != null && !type.isInstance(value)) {
      throw Refusal.outdated(value.getClass().getTypeName(), "is no longer a " + type.getName());
    }
    return value;
  }
}

package dev.larder.spring.internal.codec;

import static java.util.stream.Collectors.joining;

import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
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

  static void writeAll(StoredField[] fields, ObjectGraph graph, Output out, Object owner)
      throws IllegalAccessException {
    for (StoredField field : fields) {
      field.write(graph, out, owner);
    }
  }

  private void write(ObjectGraph graph, Output out, Object owner) throws IllegalAccessException {
    switch (kind) {
      case 'Z' -> out.writeBoolean(field.getBoolean(owner));
      case 'B' -> out.writeByte(field.getByte(owner));
      case 'C' -> out.writeChar(field.getChar(owner));
      case 'S' -> out.writeShort(field.getShort(owner));
      case 'I' -> out.writeVarInt(field.getInt(owner), false);
      case 'J' -> out.writeVarLong(field.getLong(owner), false);
      case 'F' -> out.writeFloat(field.getFloat(owner));
      case 'D' -> out.writeDouble(field.getDouble(owner));
      default -> graph.writeClassAndObject(out, field.get(owner));
    }
  }

  @Nullable Object read(ObjectGraph graph, Input in) {
    return switch (kind) {
      case 'Z' -> in.readBoolean();
      case 'B' -> in.readByte();
      case 'C' -> in.readChar();
      case 'S' -> in.readShort();
      case 'I' -> in.readVarInt(false);
      case 'J' -> in.readVarLong(false);
      case 'F' -> in.readFloat();
      case 'D' -> in.readDouble();
      default -> fitting(graph.readClassAndObject(in));
    };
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

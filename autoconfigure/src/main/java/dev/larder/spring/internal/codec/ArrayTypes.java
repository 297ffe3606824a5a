package dev.larder.spring.internal.codec;

import static dev.larder.spring.internal.codec.StoredType.object;

import java.lang.reflect.Array;
import java.util.List;

/**
 * The arrays of primitives, under the tags 45 to 52. Each starts with its length plus one, except
 * that of booleans, which starts with its length.
 */
final class ArrayTypes {

  private interface Element<A, S> {
    void transfer(S stream, A array, int index);
  }

  private ArrayTypes() {}

  static List<StoredType> all() {
    return List.of(
        array(
            45,
            boolean[].class,
            (out, a, i) -> out.writeBoolean(a[i]),
            (in, a, i) -> a[i] = in.readBoolean()),
        object(46, byte[].class, Format.of(ArrayTypes::writeByteArray, ArrayTypes::readByteArray)),
        array(
            47,
            char[].class,
            (out, a, i) -> out.writeShort(a[i]),
            (in, a, i) -> a[i] = in.readChar()),
        array(
            48,
            short[].class,
            (out, a, i) -> out.writeShort(a[i]),
            (in, a, i) -> a[i] = in.readShort()),
        array(
            49,
            int[].class,
            (out, a, i) -> out.writeZigZagInt(a[i]),
            (in, a, i) -> a[i] = in.readZigZagInt()),
        array(
            50,
            long[].class,
            (out, a, i) -> out.writeZigZagLong(a[i]),
            (in, a, i) -> a[i] = in.readZigZagLong()),
        array(
            51,
            float[].class,
            (out, a, i) -> out.writeFloat(a[i]),
            (in, a, i) -> a[i] = in.readFloat()),
        array(
            52,
            double[].class,
            (out, a, i) -> out.writeDouble(a[i]),
            (in, a, i) -> a[i] = in.readDouble()));
  }

  static void writeByteArray(GraphWriter out, byte[] bytes) {
    out.writeVarInt(bytes.length + 1);
    out.writeBytes(bytes);
  }

  static byte[] readByteArray(GraphReader in) {
    return in.readBytes(in.readVarInt() - 1);
  }

  private static <A> StoredType array(
      int tag, Class<A> type, Element<A, ByteWriter> write, Element<A, ByteReader> read) {
    int added = type == boolean[].class ? 0 : 1;
    return object(
        tag,
        type,
        Format.<A>of(
            (out, array) -> {
              int length = Array.getLength(array);
              out.writeVarInt(length + added);
              for (int i = 0; i < length; i++) {
                write.transfer(out, array, i);
              }
            },
            in -> {
              int length = in.claim(in.readVarInt() - added);
              A array = type.cast(Array.newInstance(type.getComponentType(), length));
              for (int i = 0; i < length; i++) {
                read.transfer(in, array, i);
              }
              return array;
            }));
  }
}

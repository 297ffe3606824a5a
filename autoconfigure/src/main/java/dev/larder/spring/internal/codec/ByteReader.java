package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Reads what {@link ByteWriter} wrote. It believes no length that the bytes left cannot hold. */
class ByteReader {

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final byte[] NO_BYTES = {};

  private byte[] bytes = NO_BYTES;
  private int position;

  final void start(byte[] input) {
    bytes = input;
    position = 0;
  }

  final boolean isAtEnd() {
    return position == bytes.length;
  }

  final byte readByte() {
    if (isAtEnd()) {
      throw Refusal.damaged("it ends early");
    }
    return bytes[position++];
  }

  final byte[] readBytes(int length) {
    skip(length);
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  final void skip(int length) {
    position += available(length);
  }

  final boolean readBoolean() {
    return readByte() == 1;
  }

  final short readShort() {
    return (short) readFixed(Short.BYTES);
  }

  final char readChar() {
    return (char) readFixed(Character.BYTES);
  }

  final int readInt() {
    return (int) readFixed(Integer.BYTES);
  }

  final long readLong() {
    skip(Long.BYTES);
    return (long) LONGS.get(bytes, position - Long.BYTES);
  }

  final float readFloat() {
    return Float.intBitsToFloat(readInt());
  }

  final double readDouble() {
    return Double.longBitsToDouble(readLong());
  }

  final int readVarInt() {
    long value = readVarLong();
    if (value >>> Integer.SIZE != 0) {
      throw Refusal.damaged("a number is too long");
    }
    return (int) value;
  }

  final long readVarLong() {
    long value = 0;
    for (int shift = 0; shift < 56; shift += 7) {
      byte next = readByte();
      value |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    return value | ((long) readByte() << 56);
  }

  final int readZigZagInt() {
    int value = readVarInt();
    return (value >>> 1) ^ -(value & 1);
  }

  final long readZigZagLong() {
    long value = readVarLong();
    return (value >>> 1) ^ -(value & 1);
  }

  final String readString() {
    byte first = readByte();
    if (first >= 0) {
      return readShortText(position - 1);
    }
    int high = (first & 0x40) == 0 ? 0 : available(readVarInt());
    int length = available(((high << 6) | (first & 0x3F)) - 1);
    if (isAscii(length)) {
      position += length;
      return new String(bytes, position - length, length, ISO_8859_1);
    }
    char[] text = new char[length];
    for (int i = 0; i < length; i++) {
      text[i] = readUtf8();
    }
    return new String(text);
  }

  private String readShortText(int start) {
    byte last;
    do {
      last = readByte();
    } while (last >= 0);
    byte[] text = Arrays.copyOfRange(bytes, start, position);
    text[text.length - 1] = (byte) (last & 0x7F);
    return new String(text, ISO_8859_1);
  }

  private boolean isAscii(int length) {
    for (int i = position; i < position + length; i++) {
      if (bytes[i] < 0) {
        return false;
      }
    }
    return true;
  }

  private char readUtf8() {
    int first = readByte();
    if (first >= 0) {
      return (char) first;
    }
    if ((first & 0xE0) == 0xC0) {
      return (char) (((first & 0x1F) << 6) | (readByte() & 0x3F));
    }
    if ((first & 0xF0) == 0xE0) {
      return (char) (((first & 0x0F) << 12) | ((readByte() & 0x3F) << 6) | (readByte() & 0x3F));
    }
    throw Refusal.damaged("a text is not UTF-8");
  }

  private long readFixed(int length) {
    long value = 0;
    for (int i = 0; i < length; i++) {
      value |= (readByte() & 0xFFL) << (8 * i);
    }
    return value;
  }

  private int available(int length) {
    if (length < 0 || length > bytes.length - position) {
      throw Refusal.damaged("a length exceeds the data");
    }
    return length;
  }
}

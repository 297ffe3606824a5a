package dev.larder.spring.internal.codec;

import java.util.Arrays;

/**
 * Writes numbers and text into a growing array. Fixed-size numbers are little-endian. A varint has
 * seven bits a byte, lowest first, and the top bit says that more follow.
 */
class ByteWriter {

  static final int MAX_BYTES = 64 << 20;

  /** Text of 2 to this many ASCII characters has no length: its last byte has the top bit set. */
  private static final int MAX_SHORT_TEXT = 32;

  private byte[] buffer = new byte[128];
  private int size;

  /** Thrown when the bytes would exceed {@link #MAX_BYTES}. */
  static final class Overflow extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  final byte[] toByteArray() {
    return Arrays.copyOf(buffer, size);
  }

  final int size() {
    return size;
  }

  final void writeByte(int value) {
    reserve(1);
    buffer[size++] = (byte) value;
  }

  final void writeBytes(byte[] bytes) {
    reserve(bytes.length);
    System.arraycopy(bytes, 0, buffer, size, bytes.length);
    size += bytes.length;
  }

  final void writeBoolean(boolean value) {
    writeByte(value ? 1 : 0);
  }

  final void writeShort(int value) {
    writeFixed(value, Short.BYTES);
  }

  final void writeInt(int value) {
    writeFixed(value, Integer.BYTES);
  }

  final void writeLong(long value) {
    writeFixed(value, Long.BYTES);
  }

  final void writeFloat(float value) {
    writeInt(Float.floatToIntBits(value));
  }

  final void writeDouble(double value) {
    writeLong(Double.doubleToLongBits(value));
  }

  /** Suits a number that is seldom negative, as a negative one takes five bytes. */
  final void writeVarInt(int value) {
    writeVarLong(Integer.toUnsignedLong(value));
  }

  /** Takes at most nine bytes, as the ninth has room for eight bits. */
  final void writeVarLong(long value) {
    long rest = value;
    for (int i = 0; i < 8 && rest >>> 7 != 0; i++) {
      writeByte((int) rest | 0x80);
      rest >>>= 7;
    }
    writeByte((int) rest);
  }

  /** Moves the sign to the lowest bit, so that a small negative number is short too. */
  final void writeZigZagInt(int value) {
    writeVarInt((value << 1) ^ (value >> 31));
  }

  final void writeZigZagLong(long value) {
    writeVarLong((value << 1) ^ (value >> 63));
  }

  /** Writes each char as UTF-8 would a code point, so that a lone surrogate survives. */
  final void writeString(String text) {
    int length = text.length();
    if (length >= 2 && length <= MAX_SHORT_TEXT && appendAscii(text) == length) {
      size += length;
      buffer[size - 1] |= (byte) 0x80;
      return;
    }
    writeTextLength(length + 1);
    int ascii = appendAscii(text);
    size += ascii;
    for (int i = ascii; i < length; i++) {
      writeUtf8(text.charAt(i));
    }
  }

  /** Copies the leading ASCII characters past the end, and returns how many there are. */
  private int appendAscii(String text) {
    reserve(text.length());
    int count = 0;
    while (count < text.length() && text.charAt(count) < 0x80) {
      buffer[size + count] = (byte) text.charAt(count);
      count++;
    }
    return count;
  }

  /**
   * The first byte has its top bit set, unlike short text, then a bit for "more", then six bits.
   */
  private void writeTextLength(int length) {
    int rest = length >>> 6;
    writeByte((rest == 0 ? 0x80 : 0xC0) | (length & 0x3F));
    if (rest != 0) {
      writeVarInt(rest);
    }
  }

  private void writeUtf8(char c) {
    if (c < 0x80) {
      writeByte(c);
      return;
    }
    if (c < 0x800) {
      writeByte(0xC0 | (c >> 6));
    } else {
      writeByte(0xE0 | (c >> 12));
      writeByte(0x80 | ((c >> 6) & 0x3F));
    }
    writeByte(0x80 | (c & 0x3F));
  }

  private void writeFixed(long value, int bytes) {
    reserve(bytes);
    for (int i = 0; i < bytes; i++) {
      buffer[size++] = (byte) (value >> (8 * i));
    }
  }

  private void reserve(int bytes) {
    if (bytes > buffer.length - size) {
      if (bytes > MAX_BYTES - size) {
        throw new Overflow();
      }
      buffer =
          Arrays.copyOf(buffer, Math.min(MAX_BYTES, Math.max(size + bytes, 2 * buffer.length)));
    }
  }
}

package dev.larder.listpack;

import java.util.Arrays;

/**
 * The bytes of one element: a tag, data, then a back-length. Here an element's <i>size</i> is that
 * of tag and data, which is what the back-length records, and its <i>span</i> includes all three.
 *
 * <p>Only {@link #check} distrusts its input. The other readers take bytes that have passed it.
 */
final class Encoding {
  static final int MAX_INTEGER_SIZE = 9;

  private static final int STRING_6 = 0x80;
  private static final int INT_13 = 0xC0;
  private static final int STRING_12 = 0xE0;
  private static final int STRING_32 = 0xF0;
  private static final int INT_16 = 0xF1;
  private static final int INT_64 = 0xF4;

  private Encoding() {}

  static int integerSize(long value) {
    if (value >= 0 && value <= 127) {
      return 1;
    }
    int bits = 65 - Long.numberOfLeadingZeros(value < 0 ? ~value : value);
    if (bits <= 13) {
      return 2;
    }
    return bits <= 32 ? 1 + (bits + 7) / 8 : MAX_INTEGER_SIZE;
  }

  static long stringSize(int length) {
    return (long) length + (length < 64 ? 1 : length < 4096 ? 2 : 5);
  }

  static long span(long size) {
    return size + backLengthBytes(size);
  }

  /** Three of these limits are one lower than they need be, as they are in Redis 7.0. */
  private static int backLengthBytes(long size) {
    if (size <= 127) {
      return 1;
    }
    return size < 16_383 ? 2 : size < 2_097_151 ? 3 : size < 268_435_455 ? 4 : 5;
  }

  static void writeInteger(byte[] to, int at, long value, int size) {
    if (size == 1) {
      to[at] = (byte) value;
    } else if (size == 2) {
      to[at] = (byte) (INT_13 | ((value >> 8) & 0x1F));
      to[at + 1] = (byte) value;
    } else {
      to[at] = (byte) (size == MAX_INTEGER_SIZE ? INT_64 : INT_16 + size - 3);
      writeLittleEndian(to, at + 1, value, size - 1);
    }
    to[at + size] = (byte) size;
  }

  static void writeString(byte[] to, int at, byte[] string) {
    int length = string.length;
    int size = (int) stringSize(length);
    if (length < 64) {
      to[at] = (byte) (STRING_6 | length);
    } else if (length < 4096) {
      to[at] = (byte) (STRING_12 | (length >> 8));
      to[at + 1] = (byte) length;
    } else {
      to[at] = (byte) STRING_32;
      writeLittleEndian(to, at + 1, length, 4);
    }
    System.arraycopy(string, 0, to, at + size - length, length);
    int count = backLengthBytes(size);
    for (int i = 0; i < count; i++) {
      to[at + size + i] = backLengthByte(size, count, i);
    }
  }

  private static byte backLengthByte(int size, int count, int index) {
    int group = (size >>> (7 * (count - 1 - index))) & 0x7F;
    return (byte) (index == 0 ? group : group | 0x80);
  }

  static boolean isString(byte[] from, int at) {
    int tag = from[at] & 0xFF;
    return (tag >= STRING_6 && tag < INT_13) || (tag >= STRING_12 && tag <= STRING_32);
  }

  /** Returns how many bytes tell the element's size, which is where a string's data begins. */
  static int prefixBytes(byte[] from, int at) {
    int tag = from[at] & 0xFF;
    return tag == STRING_32 ? 5 : tag >= STRING_12 && tag < STRING_32 ? 2 : 1;
  }

  static long size(byte[] from, int at) {
    int tag = from[at] & 0xFF;
    if (tag < STRING_6) {
      return 1;
    } else if (tag < INT_13) {
      return 1L + (tag & 0x3F);
    } else if (tag < STRING_12) {
      return 2;
    } else if (tag < STRING_32) {
      return 2L + (((tag & 0x0F) << 8) | (from[at + 1] & 0xFF));
    } else if (tag == STRING_32) {
      return 5 + readLittleEndian(from, at + 1, 4);
    }
    return tag == INT_64 ? MAX_INTEGER_SIZE : 3 + tag - INT_16;
  }

  static long readInteger(byte[] from, int at, int size) {
    if (size == 1) {
      return from[at];
    } else if (size == 2) {
      return signExtend(((from[at] & 0x1F) << 8) | (from[at + 1] & 0xFF), 13);
    }
    return signExtend(readLittleEndian(from, at + 1, size - 1), 8 * (size - 1));
  }

  static byte[] readString(byte[] from, int at, int size) {
    return Arrays.copyOfRange(from, at + prefixBytes(from, at), at + size);
  }

  private static long signExtend(long value, int bits) {
    return (value << (64 - bits)) >> (64 - bits);
  }

  /** Returns where the element after this one starts. */
  static int next(byte[] from, int at) {
    int size = (int) size(from, at);
    return at + size + (size <= 127 ? 1 : storedBackLengthBytes(size, from[at + size]));
  }

  /** Later versions of Redis drop the needless leading zero, so the first byte decides. */
  private static int storedBackLengthBytes(int size, byte first) {
    boolean twoSpellings = size == 16_383 || size == 2_097_151 || size == 268_435_455;
    return backLengthBytes(size) - (twoSpellings && first != 0 ? 1 : 0);
  }

  /** Returns where the element before this position starts. */
  static int previous(byte[] from, int at) {
    int position = at;
    int size = 0;
    int shift = 0;
    do {
      size |= (from[--position] & 0x7F) << shift;
      shift += 7;
    } while (from[position] < 0);
    return position - size;
  }

  /** As {@link #next}, for an element that may be malformed and must stop at or before the end. */
  static int check(byte[] from, int at, int end) {
    int tag = from[at] & 0xFF;
    if (tag > INT_64) {
      throw new MalformedListpackException(at, "no element starts with 0x%02X".formatted(tag));
    }
    if (prefixBytes(from, at) >= end - at || size(from, at) >= end - at) {
      throw new MalformedListpackException(at, "the element runs past the end");
    }
    int size = (int) size(from, at);
    int back = at + size;
    if (size == from[back]) {
      return back + 1; // the usual case: a size of up to 127 is its own back-length
    }
    int count = storedBackLengthBytes(size, from[back]);
    if (count > end - back) {
      throw new MalformedListpackException(back, "the back-length runs past the end");
    }
    for (int i = 0; i < count; i++) {
      if (from[back + i] != backLengthByte(size, count, i)) {
        throw new MalformedListpackException(back, "the back-length is not " + size);
      }
    }
    return back + count;
  }

  static long readLittleEndian(byte[] from, int at, int count) {
    long value = 0;
    for (int i = 0; i < count; i++) {
      value |= (from[at + i] & 0xFFL) << (8 * i);
    }
    return value;
  }

  static void writeLittleEndian(byte[] to, int at, long value, int count) {
    for (int i = 0; i < count; i++) {
      to[at + i] = (byte) (value >> (8 * i));
    }
  }
}

package dev.larder.listpack;

import java.math.BigInteger;

/** The range of a typed read, or of a {@linkplain Element#fixed(IntegerType, long) fixed} write. */
public enum IntegerType {
  INT8(8, true, 2),
  UINT8(8, false, 2),
  INT16(16, true, 3),
  UINT16(16, false, 4),
  INT32(32, true, 5),
  UINT32(32, false, 9),
  INT64(64, true, 9),
  /** As a {@code long}, its bits are read as {@link Long#toUnsignedString} does. */
  UINT64(64, false, 21),
  INT128(128, true, 40),
  UINT128(128, false, 40);

  private final int bits;
  private final boolean signed;

  /** The size of the narrowest integer encoding that holds the range, or else of padded text. */
  final int fixedWidth;

  IntegerType(int bits, boolean signed, int fixedWidth) {
    this.bits = bits;
    this.signed = signed;
    this.fixedWidth = fixedWidth;
  }

  boolean holds(BigInteger value) {
    return signed ? value.bitLength() < bits : value.signum() >= 0 && value.bitLength() <= bits;
  }
}

package dev.larder.snapshot;

/** The bits of an entry's first element. Each announces a field, which follows the key. */
final class Fields {
  static final int VALUE = 1;
  static final int TTL = 2;
  static final int IDLE = 4;
  static final int FREQUENCY = 8;
  static final int TAGS = 16;
  static final int KEY_NAMES = 32;
  static final int VALUE_NAMES = 64;

  /** Where a name's number is expected, this says that a new name's bytes follow. */
  static final int NEW_NAME = 0;

  /** A key's or value's further names stay in place, so their numbers cannot overfill a block. */
  static final int MAX_NAMES = 1024;

  private Fields() {}

  /** Returns the bits that have a meaning in this version of the format. */
  static int knownIn(int version) {
    return version == 1 ? TAGS - 1 : 2 * VALUE_NAMES - 1;
  }
}

package dev.larder.spring.internal.redis;

import java.util.Comparator;

/**
 * One message of the stream. Its sender is part of it because ids come from the server's clock, so
 * two masters can give one id to different messages.
 */
record Position(String id, String sender) {
  /** Stands before every message. */
  static final Position NONE = new Position("", "");

  /** Orders ids, which are two unsigned numbers joined by a hyphen. The empty one comes first. */
  static final Comparator<String> ID_ORDER =
      Comparator.comparing((String id) -> !id.isEmpty())
          .thenComparing(id -> part(id, 0), Long::compareUnsigned)
          .thenComparing(id -> part(id, 1), Long::compareUnsigned);

  boolean isBefore(Position other) {
    return ID_ORDER.compare(id, other.id) < 0;
  }

  /** Returns the form that history.lua takes. */
  byte[] argument() {
    return id.isEmpty() ? Bytes.NONE : Bytes.of(id + " " + sender);
  }

  private static long part(String id, int index) {
    return id.isEmpty() ? 0 : Long.parseUnsignedLong(id.split("-", 2)[index]);
  }
}

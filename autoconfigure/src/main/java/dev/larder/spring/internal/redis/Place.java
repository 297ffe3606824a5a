package dev.larder.spring.internal.redis;

import java.util.Arrays;

/** An entry as one lookup found it. A load may replace it for as long as it stays that way. */
final class Place {
  /** The {@link KeyText}. */
  final String entry;

  /** The generation and stamp. */
  final byte[] header;

  /** How many tag evictions Redis had counted. */
  final long evictions;

  Place(String entry, byte[] stored, long evictions) {
    this.entry = entry;
    this.header = Arrays.copyOf(stored, Session.HEADER);
    this.evictions = evictions;
  }
}

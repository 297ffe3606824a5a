package dev.larder.spring.internal.codec;

/**
 * A key's or value's bytes, and where in them classes are named. A snapshot stores each such name
 * once in a block.
 *
 * @param names the start and the end of each name, in order. An application's own codec gives none
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Encoded(byte[] bytes, int[] names) {
  public static final int[] NO_NAMES = {};
}

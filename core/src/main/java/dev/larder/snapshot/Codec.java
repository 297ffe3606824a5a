package dev.larder.snapshot;

/**
 * Turns one key or value into bytes and back, for snapshots and for Redis.
 *
 * <p>The bytes are read later, by another JVM, with no hint of their type, so they must stand alone
 * and name it. A key must come back equal to the original: {@code 7} may not return as {@code 7L}.
 * Equal keys need not give equal bytes. A codec never meets null, cached or otherwise.
 *
 * <p>It is called from many threads at once, under no lock of the cache. When it cannot do an
 * object justice it should throw: that entry is skipped and counted, and the others go on.
 */
public interface Codec {

  /** Returns what the format is called. A snapshot written under another name is not restored. */
  String name();

  /** Returns the format's version. A snapshot written under another version is not restored. */
  String version();

  /** Returns the object's bytes, in an array that the caller may keep. */
  byte[] encode(Object object) throws Exception;

  /** Returns the object that {@link #encode} made these bytes from. */
  Object decode(byte[] bytes) throws Exception;
}

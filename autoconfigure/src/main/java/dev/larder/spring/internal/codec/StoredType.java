package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.function.UnaryOperator;

/**
 * A type as the bytes know it: by a tag if it is built in, and else by a name and a fingerprint. It
 * has no state, and all threads share it.
 */
final class StoredType implements Plan {

  // The tags below those of the built-in types.
  static final int NULL = 0;

  /** A class that is new to this graph. Its fingerprint and its name follow. */
  static final int NAMED = 1;

  /** A class that was named earlier in this graph. Its position among those follows. */
  static final int REPEATED = 2;

  private final int tag;
  private final Class<?> type;
  private final Format<Object> format;
  private final boolean hasIdentity;
  private final boolean hashVaries;
  private final String layout;
  private final long fingerprint;
  private final byte[] name;

  @SuppressWarnings("unchecked") // it is given only objects of its type
  private StoredType(int tag, Class<?> type, Format<?> format, boolean hasIdentity, String layout) {
    this.tag = tag;
    this.type = type;
    this.format = (Format<Object>) format;
    this.hasIdentity = hasIdentity;
    this.hashVaries = !type.isArray() && !Classes.hasOwnEquality(type);
    this.layout = layout;
    this.fingerprint = tag == NAMED ? hash(type.getName() + " " + layout) : 0;
    this.name = type.getName().getBytes(UTF_8);
  }

  /** A built-in type whose objects are immutable, so that a copy is as good as the original. */
  static StoredType value(int tag, Class<?> type, Format<?> format) {
    return new StoredType(tag, type, format, false, "");
  }

  /** A built-in type whose objects stay one when a graph holds them twice. */
  static StoredType object(int tag, Class<?> type, Format<?> format) {
    return new StoredType(tag, type, format, true, "");
  }

  /** A type stored by name. The layout is a text that changes whenever its bytes' meaning does. */
  static StoredType named(Class<?> type, String layout, Format<?> format) {
    return new StoredType(NAMED, type, format, !type.isEnum(), layout);
  }

  /**
   * Returns the same type under a second fingerprint, by which the bytes can say one thing more.
   */
  StoredType marked(String mark) {
    return named(type, layout + " " + mark, format);
  }

  /** Returns the same type, but with each object that it reads passed through the function. */
  StoredType afterReading(UnaryOperator<Object> check) {
    return named(
        type, layout, Format.of(format.writer(), in -> check.apply(format.reader().read(in))));
  }

  int tag() {
    return tag;
  }

  Class<?> type() {
    return type;
  }

  boolean hasIdentity() {
    return hasIdentity;
  }

  /** Whether its objects may have another hash code in each JVM, as an enum's do. */
  boolean hashVaries() {
    return hashVaries;
  }

  long fingerprint() {
    return fingerprint;
  }

  @Override
  public void write(GraphWriter out, Object object) {
    out.writeAs(this, object, object);
  }

  void writeName(ByteWriter out) {
    out.writeLong(fingerprint);
    out.writeVarInt(name.length);
    out.writeBytes(name);
  }

  void writeContents(GraphWriter out, Object contents) {
    try {
      format.writer().write(out, contents);
    } catch (ReflectiveOperationException e) {
      throw Refusal.unsupported(type, "cannot be taken apart");
    }
  }

  Object readContents(GraphReader in) {
    try {
      return format.reader().read(in);
    } catch (ReflectiveOperationException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw Refusal.outdated(
          type.getName(), "threw " + cause.getClass().getName() + " on being rebuilt");
    }
  }

  static long hash(String text) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)))
          .getLong();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }
}

package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.esotericsoftware.kryo.Registration;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.serializers.DefaultSerializers.VoidSerializer;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** How the objects of one class are stored. It has no state, and all threads share it. */
final class StoredType extends Registration {

  private static final int UNNUMBERED = -1;

  private final boolean hasIdentity;
  private final long fingerprint;
  private final byte[] name;
  private final @Nullable UnaryOperator<Object> substitute;

  private StoredType(
      int tag,
      Class<?> type,
      Serializer<?> serializer,
      boolean hasIdentity,
      long fingerprint,
      @Nullable UnaryOperator<Object> substitute) {
    super(type, serializer, tag);
    this.hasIdentity = hasIdentity;
    this.fingerprint = fingerprint;
    this.name = type.getName().getBytes(UTF_8);
    this.substitute = substitute;
  }

  /** A built-in type whose objects are immutable, so that a copy is as good as the original. */
  static StoredType value(int tag, Class<?> type, Serializer<?> serializer) {
    return new StoredType(tag, type, serializer, false, 0, null);
  }

  /** A built-in type whose objects stay one when a graph holds them twice. */
  static StoredType object(int tag, Class<?> type, Serializer<?> serializer) {
    return new StoredType(tag, type, serializer, true, 0, null);
  }

  /** A type stored by name. The layout is a text that changes whenever its bytes' meaning does. */
  static StoredType named(Class<?> type, String layout, Serializer<?> serializer) {
    long fingerprint = hash(type.getName() + " " + layout);
    return new StoredType(UNNUMBERED, type, serializer, !type.isEnum(), fingerprint, null);
  }

  /** A type whose objects only stand for others, which are stored in their place. */
  static StoredType standIn(Class<?> type, UnaryOperator<Object> substitute) {
    return new StoredType(UNNUMBERED, type, new VoidSerializer(), false, 0, substitute);
  }

  boolean isBuiltIn() {
    return getId() != UNNUMBERED;
  }

  boolean hasIdentity() {
    return hasIdentity;
  }

  long fingerprint() {
    return fingerprint;
  }

  Object substitute(Object object) {
    return substitute == null ? object : substitute.apply(object);
  }

  void writeName(Output out) {
    out.writeLong(fingerprint);
    out.writeVarInt(name.length, true);
    out.writeBytes(name);
  }

  private static long hash(String text) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)))
          .getLong();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }
}

package dev.larder.spring.internal.codec;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.larder.snapshot.Codec;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * The codec as snapshots and Redis use it. It checks that keys come back equal, logs each failure
 * once per type and direction, and throws it as an exception.
 */
public final class CheckedCodec implements Codec {

  /** Damaged data can name any number of types. */
  static final int MAX_REPORTS = 500;

  private static final Log logger = LogFactory.getLog(CheckedCodec.class);

  private final Codec codec;
  private final Set<String> reported;

  CheckedCodec(Codec codec) {
    this(codec, ConcurrentHashMap.newKeySet());
  }

  private CheckedCodec(Codec codec, Set<String> reported) {
    this.codec = codec;
    this.reported = reported;
  }

  /**
   * Returns the same codec for one thread's long run of decodings, which then make less garbage.
   */
  public CheckedCodec forOneThread() {
    return codec instanceof DefaultCodec standard
        ? new CheckedCodec(standard.forOneThread(), reported)
        : this;
  }

  @Override
  public String name() {
    return codec.name();
  }

  @Override
  public String version() {
    return codec.version();
  }

  @Override
  public byte[] encode(Object object) throws Exception {
    return encodeWithNames(object).bytes();
  }

  /** As {@link #encode}, for a snapshot. */
  public Encoded encodeWithNames(Object object) throws Exception {
    try {
      return write(object);
    } catch (Exception | LinkageError | StackOverflowError failure) {
      throw report("written", object.getClass().getTypeName(), failure);
    }
  }

  @Override
  public Object decode(byte[] bytes) throws Exception {
    try {
      return Objects.requireNonNull(codec.decode(bytes), "The codec returned null");
    } catch (Exception | LinkageError | StackOverflowError failure) {
      throw report("read", "stored data", failure);
    }
  }

  /**
   * Returns the bytes of a key that will be equal, with the same hash code, in another JVM. If that
   * is in doubt it logs why and returns null: the entry must then stay in this JVM, and a change to
   * it must reach others in a way that does not name the key.
   */
  public byte @Nullable [] encodeKey(Object key) {
    Encoded encoded = encodeKeyWithNames(key);
    return encoded == null ? null : encoded.bytes();
  }

  /** As {@link #encodeKey}, for a snapshot. */
  public @Nullable Encoded encodeKeyWithNames(Object key) {
    try {
      Encoded encoded = write(key);
      if (!isPlain(key)) {
        requireEqual(key, codec.decode(encoded.bytes()));
      }
      return encoded;
    } catch (Exception | LinkageError | StackOverflowError failure) {
      report("written", key.getClass().getTypeName(), failure);
      return null;
    }
  }

  /**
   * Returns the key that these bytes hold, or logs why and returns null if they cannot be read or
   * give an object that no other would equal.
   */
  public @Nullable Object decodeKey(byte[] bytes) {
    try {
      Object key = Objects.requireNonNull(codec.decode(bytes), "The codec returned null");
      if (!isPlain(key)) {
        requireEqual(key, codec.decode(bytes));
      }
      return key;
    } catch (Exception | LinkageError | StackOverflowError failure) {
      report("read", "stored data", failure);
      return null;
    }
  }

  private Encoded write(Object object) throws Exception {
    if (codec instanceof DefaultCodec standard) {
      return standard.encodeWithNames(object);
    }
    byte[] bytes = Objects.requireNonNull(codec.encode(object), "The codec returned null");
    return new Encoded(bytes, Encoded.NO_NAMES);
  }

  /** The commonest keys, which the default codec is known to bring back equal. */
  private boolean isPlain(Object key) {
    return codec instanceof DefaultCodec
        && (key instanceof String
            || key instanceof Long
            || key instanceof Integer
            || key instanceof UUID);
  }

  private static void requireEqual(Object key, Object copy) {
    if (!key.equals(copy) || key.hashCode() != copy.hashCode()) {
      throw Refusal.withoutStandIn(
          key.getClass(),
          "is a key that does not come back equal",
          "Give it and its parts an equals and a hashCode by stored fields that never change, or"
              + " make a key of plain values, as in @Cacheable(key = \"#user.id\")");
    }
  }

  @CanIgnoreReturnValue
  private Exception report(String verb, String input, Throwable failure) {
    String subject =
        failure instanceof Refusal refusal
            ? refusal.subject()
            : input + " " + failure.getClass().getName();
    if (reported.size() < MAX_REPORTS && reported.add(verb + " " + subject)) {
      logger.warn("Skipping cache entries that cannot be " + verb + ": " + explain(input, failure));
      if (!(failure instanceof Refusal) || failure.getCause() != null) {
        logger.debug("The codec's failure in full", failure);
      }
    }
    return failure instanceof Exception exception ? exception : new IOException(failure);
  }

  /** Leaves out the message of a foreign exception, which may quote the key or the value. */
  private String explain(String input, Throwable failure) {
    if (failure instanceof Refusal) {
      return String.valueOf(failure.getMessage());
    }
    return ("%s threw %s on %s. Make the type one that this codec can store, or define another"
            + " Codec bean. For the stack trace, set logging.level.%s to debug.")
        .formatted(
            codec.getClass().getName(),
            failure.getClass().getName(),
            input,
            CheckedCodec.class.getPackageName());
  }
}

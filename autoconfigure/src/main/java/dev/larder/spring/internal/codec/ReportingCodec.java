package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** Logs a codec's failures, once per type and direction, and throws each as an exception. */
final class ReportingCodec implements Codec {

  /** Damaged data can name any number of types. */
  static final int MAX_REPORTS = 500;

  private static final Log logger = LogFactory.getLog(ReportingCodec.class);

  private final Codec codec;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  ReportingCodec(Codec codec) {
    this.codec = codec;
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
    try {
      return Objects.requireNonNull(codec.encode(object), "The codec returned null");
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

  private Exception report(String verb, String input, Throwable failure) {
    String subject =
        failure instanceof Refusal refusal
            ? refusal.subject()
            : input + " " + failure.getClass().getName();
    if (reported.size() < MAX_REPORTS && reported.add(verb + " " + subject)) {
      logger.warn("Skipping cache entries that cannot be " + verb + ": " + explain(input, failure));
      if (!(failure instanceof Refusal)) {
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
            ReportingCodec.class.getPackageName());
  }
}

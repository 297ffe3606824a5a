package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** Makes the default codec from whichever Kryo is there. It does not link to Kryo itself. */
final class KryoRelease {

  static final String NAME = "kryo";
  static final String FORMAT = "1";
  static final String PINNED = "5.7.1";
  static final String PROPERTIES = "META-INF/maven/com.esotericsoftware/kryo/pom.properties";

  private static final String UNSAFE_SWITCH = "kryo.unsafe";
  private static final Log logger = LogFactory.getLog(KryoRelease.class);

  private KryoRelease() {}

  /** Another release than the pinned one gets a version of its own, which means a cold start. */
  static Codec load(ClassLoader classLoader, AllowList allowed) {
    String found = find();
    String version = found.equals(PINNED) ? FORMAT : FORMAT + "+kryo-" + found;
    String fix = "Use com.esotericsoftware:kryo:" + PINNED;
    try {
      keepUnsafeOff();
      Codec codec = KryoCodec.create(version, classLoader, allowed);
      if (!found.equals(PINNED)) {
        logger.warn(
            ("Larder is built for Kryo %s, but the application's is %s. Snapshots and Redis entries"
                    + " written with any other release are ignored, so caches start cold. %s.")
                .formatted(PINNED, found, fix));
      }
      return codec;
    } catch (ClassNotFoundException | LinkageError e) {
      Refusal refusal = Refusal.unusable("cannot run on this Kryo (" + found + ")", fix);
      logger.warn("Caches start cold and are not saved. " + refusal.getMessage());
      return new Unusable(version + "-unusable", refusal);
    }
  }

  private static String find() {
    Properties properties = new Properties();
    try (InputStream in = KryoRelease.class.getResourceAsStream("/" + PROPERTIES)) {
      if (in != null) {
        properties.load(in);
      }
    } catch (IOException e) {
      logger.debug("Cannot read Kryo's version", e);
    }
    return properties.getProperty("version", "unknown");
  }

  /**
   * Kryo probes sun.misc.Unsafe as it loads, and from Java 24 the JVM prints a warning for that.
   * This codec uses none of it, so the probe is switched off unless the application has a say.
   */
  private static void keepUnsafeOff() throws ClassNotFoundException {
    if (Runtime.version().feature() >= 24
        && System.getProperties().putIfAbsent(UNSAFE_SWITCH, "false") == null) {
      try {
        Class.forName("com.esotericsoftware.kryo.util.Util");
      } finally {
        System.clearProperty(UNSAFE_SWITCH);
      }
    }
  }

  private record Unusable(String version, Refusal refusal) implements Codec {

    @Override
    public String name() {
      return NAME;
    }

    @Override
    public byte[] encode(Object object) {
      throw refusal;
    }

    @Override
    public Object decode(byte[] bytes) {
      throw refusal;
    }
  }
}

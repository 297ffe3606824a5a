package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.serializers.DefaultSerializers.DateSerializer;
import com.esotericsoftware.kryo.serializers.DefaultSerializers.TimestampSerializer;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which classes are stored and how, by the same rules for writing and for reading. It
 * belongs to one codec and keeps nothing in a static field, so it holds no class loader for longer.
 */
final class StoredTypes {

  private static final int TAGS = 128;
  private static final int MAX_REFUSALS = 1000;
  private static final int MAX_NAME = 2000;
  private static final Pattern CLASS_NAME =
      Pattern.compile("[\\p{javaJavaIdentifierPart}.;\\[\\-&&\\P{javaIdentifierIgnorable}]+");

  private final ClassLoader classLoader;
  private final AllowList allowed;
  private final @Nullable StoredType[] byTag = new StoredType[TAGS];
  private final Map<Class<?>, StoredType> byClass = new ConcurrentHashMap<>();
  private final Map<Long, StoredType> byFingerprint = new ConcurrentHashMap<>();

  /** By class, or by stored name. To look for a missing class anew for each entry would be slow. */
  private final Map<Object, Refusal> refusals = new ConcurrentHashMap<>();

  StoredTypes(ClassLoader classLoader, AllowList allowed) {
    this.classLoader = classLoader;
    this.allowed = allowed;
    Stream.of(ValueTypes.all(), ContainerTypes.all(), SpringTypes.all())
        .flatMap(List::stream)
        .forEach(
            type -> {
              if (byTag[type.getId()] != null) {
                throw new IllegalStateException("Two types have the tag " + type.getId());
              }
              byTag[type.getId()] = type;
              byClass.put(type.getType(), type);
            });
  }

  StoredType builtIn(int tag) {
    StoredType type = tag >= 0 && tag < TAGS ? byTag[tag] : null;
    if (type == null) {
      throw Refusal.damaged("it has an unknown type");
    }
    return type;
  }

  StoredType of(Class<?> type) {
    StoredType stored = byClass.get(type);
    if (stored == null) {
      stored = unlessRefused(type, () -> describe(type));
      byClass.put(type, stored);
    }
    return stored;
  }

  /** Reads what {@link StoredType#writeName} wrote. A known fingerprint vouches for the name. */
  StoredType readName(Input in) {
    long fingerprint = in.readLong();
    int length = in.readVarInt(true);
    int start = in.position();
    if (length < 0 || length > Math.min(MAX_NAME, in.limit() - start)) {
      throw Refusal.damaged("a length exceeds the data");
    }
    in.setPosition(start + length);
    StoredType stored = byFingerprint.get(fingerprint);
    if (stored == null) {
      String name = new String(in.getBuffer(), start, length, UTF_8);
      stored = unlessRefused(name + " " + fingerprint, () -> resolve(name, fingerprint));
      byFingerprint.put(fingerprint, stored);
    }
    return stored;
  }

  private StoredType unlessRefused(Object question, Supplier<StoredType> answer) {
    Refusal earlier = refusals.get(question);
    if (earlier != null) {
      throw earlier;
    }
    try {
      return answer.get();
    } catch (Refusal refusal) {
      if (refusals.size() < MAX_REFUSALS) {
        refusals.put(question, refusal);
      }
      throw refusal;
    }
  }

  private StoredType resolve(String name, long fingerprint) {
    if (!CLASS_NAME.matcher(name).matches()) {
      throw Refusal.damaged("a class has no proper name");
    }
    requireLoadable(name);
    StoredType stored;
    try {
      stored = of(Class.forName(name, false, classLoader));
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw Refusal.gone(name);
    }
    if (stored.isBuiltIn() || stored.fingerprint() != fingerprint) {
      throw Refusal.changed(name);
    }
    return stored;
  }

  /** A class of the JDK may be loaded, but {@link #describe} admits only its value types. */
  private void requireLoadable(String name) {
    String element = name.replaceFirst("^\\[+L(.*);$", "$1");
    if (!element.startsWith("[") && !element.startsWith("java.") && !allowed.allows(element)) {
      throw Refusal.notAllowed(element);
    }
  }

  private StoredType describe(Class<?> type) {
    StoredType standIn = HibernateTypes.standIn(type);
    if (standIn != null) {
      return standIn;
    }
    Class<?> parent = type.getSuperclass();
    if (parent != null && parent.isEnum()) {
      return of(parent); // a constant with a body
    }
    if (type.isHidden() || type.isAnonymousClass()) {
      throw Refusal.unsupported(type, "is a lambda or an anonymous class");
    }
    if (Proxy.isProxyClass(type) || type.getName().contains("$$")) {
      throw Refusal.unsupported(type, "is a proxy");
    }
    boolean jdk = type.getClassLoader() == null || type.getName().startsWith("java.");
    if (jdk && !type.isArray() && !type.isEnum()) {
      StoredType value = describeJdk(type);
      if (value == null) {
        throw Refusal.unsupported(type, "is not one of the JDK's value types");
      }
      return value;
    }
    requireLoadable(type.getName());
    return ClassTypes.describe(type);
  }

  private @Nullable StoredType describeJdk(Class<?> type) {
    // By name, because an application may run without the java.sql module.
    return switch (type.getName()) {
      case "java.sql.Date", "java.sql.Time" -> StoredType.named(type, "", new DateSerializer());
      case "java.sql.Timestamp" -> StoredType.named(type, "", new TimestampSerializer());
      default -> {
        Class<?> family = ValueTypes.familyOf(type);
        family = family != null ? family : ContainerTypes.familyOf(type);
        yield family == null ? null : byClass.get(family);
      }
    };
  }
}

package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides which classes are stored and how. It belongs to one codec and keeps nothing in a static
 * field, so it holds no class loader for longer.
 */
final class StoredTypes {

  private static final int MAX_REFUSALS = 1000;
  private static final int MAX_NAME = 2000;
  private static final Pattern CLASS_NAME =
      Pattern.compile("[\\p{javaJavaIdentifierPart}.;\\[\\-&&\\P{javaIdentifierIgnorable}]+");
  private static final Pattern ARRAY_NAME = Pattern.compile("^\\[+L(.*);$");

  private final ClassLoader classLoader;
  private final AllowList allowed;
  private final StandIns standIns;
  private final Map<Class<?>, Plan> plans = new ConcurrentHashMap<>();
  private final Map<Long, StoredType> byFingerprint = new ConcurrentHashMap<>();

  /** Some of those, found without boxing. Threads may race for a slot, as types are immutable. */
  private final @Nullable StoredType[] recent = new StoredType[64];

  private final Map<String, Object> constants = new ConcurrentHashMap<>();

  /** By stored name. To look for a missing class anew for each entry would be slow. */
  private final Map<String, Refusal> refusals = new ConcurrentHashMap<>();

  StoredTypes(ClassLoader classLoader, AllowList allowed, StandIns standIns) {
    this.classLoader = classLoader;
    this.allowed = allowed;
    this.standIns = standIns;
  }

  StandIns standIns() {
    return standIns;
  }

  Plan planFor(Class<?> type) {
    Plan plan = plans.get(type);
    if (plan == null) {
      // Not computeIfAbsent, as planning runs the class's own code, which must hold no lock of
      // ours.
      Plan made = plan(type);
      plan = Objects.requireNonNullElse(plans.putIfAbsent(type, made), made);
    }
    return plan;
  }

  /** The first rule that fits applies. Copying fields is the last resort. */
  private Plan plan(Class<?> type) {
    Plan hibernate = HibernateTypes.plan(type);
    if (hibernate != null) {
      return hibernate;
    }
    Plan taught = standIns.plan(type);
    if (taught != null) {
      return taught;
    }
    StoredType builtIn = BuiltInTypes.forClass(type);
    if (builtIn != null) {
      return Wrappers.plan(type, builtIn);
    }
    if (type == Class.class) {
      return (out, object) -> writeClassObject(out, (Class<?>) object);
    }
    Class<?> parent = type.getSuperclass();
    if (parent != null && parent.isEnum()) {
      return planFor(parent); // a constant with a body
    }
    Constants own = Constants.of(type);
    Plan fields = copyOfFields(type, own);
    return own.plan(allowed, SerialForm.plan(type, fields, own.plan(allowed, fields)));
  }

  private Plan copyOfFields(Class<?> type, Constants own) {
    try {
      Plan copy = own.lookalikes().marking(ClassTypes.describe(type));
      String missing = notAllowedPartOf(type.getName());
      if (missing == null) {
        return copy;
      }
      return (out, object) -> {
        out.noteNotAllowed(missing);
        copy.write(out, object);
      };
    } catch (Refusal refusal) {
      return (out, object) -> {
        throw refusal;
      };
    }
  }

  private void writeClassObject(GraphWriter out, Class<?> type) {
    if (Classes.isJdk(type) || type.isArray() || Classes.isGenerated(type)) {
      throw Refusal.unsupported(Class.class, "is stored only for the classes of allowed packages");
    }
    if (!allowed.allows(type.getName())) {
      out.noteNotAllowed(type.getName());
    }
    ClassTypes.CLASS_OBJECT.write(out, type);
  }

  /** Reads what {@link StoredType#writeName} wrote. A known fingerprint vouches for the name. */
  StoredType readName(ByteReader in) {
    long fingerprint = in.readLong();
    int length = in.readVarInt();
    int slot = (int) fingerprint & (recent.length - 1);
    StoredType stored = recent[slot];
    if (stored == null || stored.fingerprint() != fingerprint) {
      stored = byFingerprint.get(fingerprint);
      recent[slot] = stored;
    }
    if (stored != null) {
      in.skip(length);
      return stored;
    }
    String name = proper(new String(in.readBytes(length), UTF_8));
    stored = unlessRefused(name + " " + fingerprint, () -> resolve(name, fingerprint));
    byFingerprint.put(fingerprint, stored);
    return stored;
  }

  /** Returns the constant that the bytes name, if it is what it was when they were written. */
  Object constant(String owner, String field, long fingerprint) {
    String name = owner + "." + field + " " + fingerprint;
    Object constant = constants.get(name);
    if (constant == null) {
      proper(owner + "." + field);
      constant = unlessRefused(name, () -> Constants.find(loadAllowed(owner), field, fingerprint));
      constants.put(name, constant);
    }
    return constant;
  }

  /** Loads a class of an allowed package, without initializing it. */
  Class<?> loadAllowed(String name) {
    if (!allowed.allows(proper(name))) {
      throw Refusal.notAllowed(List.of(name));
    }
    return load(name);
  }

  /** Returns the stored name if it could be a class's. Only such a name may reach the log. */
  static String proper(String name) {
    if (name.length() > MAX_NAME || !CLASS_NAME.matcher(name).matches()) {
      throw Refusal.damaged("a class has no proper name");
    }
    return name;
  }

  private <T> T unlessRefused(String question, Supplier<T> answer) {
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

  /** Goes by the class's fields even if it is written otherwise, as older bytes hold those. */
  private StoredType resolve(String name, long fingerprint) {
    String missing = notAllowedPartOf(name);
    if (missing != null) {
      throw Refusal.notAllowed(List.of(missing));
    }
    Class<?> type = load(name);
    StoredType copy = ClassTypes.describe(type);
    if (copy.fingerprint() == fingerprint) {
      return Constants.of(type).lookalikes().catchingCopies(SerialForm.catchingCopies(copy));
    }
    StoredType lookalike = Lookalikes.marked(copy);
    if (lookalike.fingerprint() == fingerprint) {
      return lookalike;
    }
    throw Refusal.changed(name);
  }

  private Class<?> load(String name) {
    try {
      return Class.forName(name, false, classLoader);
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw Refusal.gone(name);
    }
  }

  /** A class of the JDK may be loaded, but {@link ClassTypes} admits only a few of them. */
  private @Nullable String notAllowedPartOf(String name) {
    String element = ARRAY_NAME.matcher(name).replaceFirst("$1");
    return element.startsWith("[") || element.startsWith("java.") || allowed.allows(element)
        ? null
        : element;
  }
}

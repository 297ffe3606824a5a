package dev.larder.spring.internal.codec;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The {@code unmodifiable} and {@code synchronized} wrappers of sets and maps. They look keys up as
 * the container behind them does. Most are stored as their elements, to come back over a hash
 * table. If that would answer differently, as for a case-insensitive {@code TreeMap}, the container
 * itself is stored and wrapped again.
 */
final class Wrappers {

  static final StoredType TYPE =
      StoredType.object(95, Object.class, Format.<Object>of(Wrappers::write, Wrappers::read));

  private static final Pattern WRAPPER =
      Pattern.compile(
          "java\\.util\\.Collections\\$(Unmodifiable|Synchronized|Checked|SetFromMap).*");

  /** By the tag that the wrapper has when it is stored as its elements. */
  private static final Map<Integer, UnaryOperator<Object>> WRAP =
      Map.of(
          85, inner -> Collections.unmodifiableCollection((Collection<?>) inner),
          86, inner -> Collections.unmodifiableSet((Set<?>) inner),
          87, inner -> Collections.unmodifiableMap((Map<?, ?>) inner),
          91, inner -> Collections.synchronizedSet((Set<?>) inner),
          92, inner -> Collections.synchronizedMap((Map<?, ?>) inner));

  private record Wrapped(int tag, Object inner) {}

  private Wrappers() {}

  /** Returns a plan for the class if it is such a wrapper, and else the type that it was given. */
  static Plan plan(Class<?> type, StoredType elements) {
    if (!WRAP.containsKey(elements.tag()) || !isWrapper(type)) {
      return elements;
    }
    return (out, wrapper) -> {
      Object inner = innerOf(wrapper);
      if (looksUpByEquals(inner)) {
        elements.write(out, wrapper);
      } else if (inner instanceof Map<?, ?> && !(wrapper instanceof Map<?, ?>)) {
        throw Refusal.unsupported(inner.getClass(), "is behind Collections.newSetFromMap");
      } else {
        out.writeAs(TYPE, wrapper, new Wrapped(elements.tag(), inner));
      }
    };
  }

  private static boolean looksUpByEquals(Object inner) {
    if (inner instanceof Collection<?> && !(inner instanceof Set<?>)) {
      return true;
    }
    return Classes.isJdk(inner.getClass())
        && !(inner instanceof SortedMap<?, ?> || inner instanceof SortedSet<?>)
        && !inner.getClass().getName().contains("Identity");
  }

  private static void write(GraphWriter out, Object contents) {
    Wrapped wrapped = (Wrapped) contents;
    out.writeVarInt(wrapped.tag);
    out.writeObject(wrapped.inner);
  }

  private static Object read(GraphReader in) {
    UnaryOperator<Object> wrap = WRAP.get(in.readVarInt());
    if (wrap == null) {
      throw Refusal.damaged("it has an unknown type");
    }
    return wrap.apply(in.readObject(Object.class));
  }

  private static boolean isWrapper(Class<?> type) {
    return WRAPPER.matcher(type.getName()).matches();
  }

  /** A wrapper shows what it wraps to no one but an object stream. That may be a serial form. */
  private static Object innerOf(Object wrapper) {
    try (InnerFinder finder = new InnerFinder()) {
      finder.writeObject(wrapper);
      return Objects.requireNonNull(finder.found);
    } catch (IOException e) {
      throw Refusal.unsupported(wrapper.getClass(), "does not tell what it wraps");
    }
  }

  /** Goes through wrappers, and stops at the first other object, which it does not serialize. */
  private static final class InnerFinder extends ObjectOutputStream {

    private @Nullable Object found;

    InnerFinder() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    @Override
    protected @Nullable Object replaceObject(Object object) {
      if (found == null && !isWrapper(object.getClass())) {
        found = object;
      }
      return found == null ? object : null;
    }
  }
}

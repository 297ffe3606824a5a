package dev.larder.spring.internal.codec;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Formats for {@link EnumSet} and {@link EnumMap}. One constant leads, to tell the enum. */
final class EnumContainers {

  private EnumContainers() {}

  static Format<Collection<?>> set() {
    return Format.of(
        (out, collection) -> {
          EnumSet<?> set = (EnumSet<?>) collection;
          EnumSet<?> any = set.isEmpty() ? EnumSet.complementOf(set) : set;
          out.writeObject(any.iterator().next());
          out.writeElements(set.toArray());
        },
        in -> Containers.readCollection(in, newSet(in.readObject()), set -> set));
  }

  static Format<Map<?, ?>> map() {
    return Format.of(
        (out, map) -> {
          Object any = map.isEmpty() ? anyKeyFor(map) : map.keySet().iterator().next();
          out.writeObject(any);
          Containers.writeMap(out, map);
        },
        in -> Containers.readMap(in, newMap(in.readObject()), map -> map));
  }

  @SuppressWarnings("unchecked") // the set checks each element's type itself
  private static <E extends Enum<E>> Collection<Object> newSet(@Nullable Object constant) {
    Collection<?> set = EnumSet.noneOf(EnumContainers.<E>enumOf(constant));
    return (Collection<Object>) set;
  }

  @SuppressWarnings("unchecked") // the map checks each key's type itself
  private static <E extends Enum<E>> Map<Object, Object> newMap(@Nullable Object constant) {
    Map<?, ?> map = new EnumMap<>(EnumContainers.<E>enumOf(constant));
    return (Map<Object, Object>) map;
  }

  @SuppressWarnings("unchecked") // any enum will do
  private static <E extends Enum<E>> Class<E> enumOf(@Nullable Object constant) {
    if (constant instanceof Enum<?> known) {
      return (Class<E>) known.getDeclaringClass();
    }
    throw Refusal.damaged("an enum is missing");
  }

  /** An empty map tells its key type to no one but an object stream. */
  private static Object anyKeyFor(Map<?, ?> empty) {
    try (EnumFinder finder = new EnumFinder()) {
      finder.writeObject(empty);
      return Objects.requireNonNull(finder.found).getEnumConstants()[0];
    } catch (IOException e) {
      throw Refusal.unsupported(EnumMap.class, "does not tell its key type");
    }
  }

  private static final class EnumFinder extends ObjectOutputStream {

    private @Nullable Class<?> found;

    EnumFinder() throws IOException {
      super(OutputStream.nullOutputStream());
    }

    @Override
    protected void annotateClass(Class<?> type) {
      if (type.isEnum()) {
        found = type;
      }
    }
  }
}

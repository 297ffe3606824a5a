package dev.larder.spring.internal.codec;

import com.esotericsoftware.kryo.Serializer;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Serializers for {@link EnumSet} and {@link EnumMap}. One constant leads, to tell the enum. */
final class EnumContainers {

  private EnumContainers() {}

  static Serializer<Collection<?>> set() {
    return Serializers.of(
        (graph, out, collection) -> {
          EnumSet<?> set = (EnumSet<?>) collection;
          EnumSet<?> any = set.isEmpty() ? EnumSet.complementOf(set) : set;
          graph.writeClassAndObject(out, any.iterator().next());
          graph.writeElements(out, set.toArray());
        },
        (graph, in) ->
            Containers.readCollection(graph, in, newSet(graph.readClassAndObject(in)), set -> set));
  }

  static Serializer<Map<?, ?>> map() {
    return Serializers.of(
        (graph, out, map) -> {
          Object any = map.isEmpty() ? anyKeyFor(map) : map.keySet().iterator().next();
          graph.writeClassAndObject(out, any);
          Containers.writeMap(graph, out, map);
        },
        (graph, in) ->
            Containers.readMap(graph, in, newMap(graph.readClassAndObject(in)), map -> map));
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

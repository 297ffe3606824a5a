package dev.larder.spring.internal.codec;

import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Serializers for collections and maps. A container is made first and filled afterwards, so that
 * its elements can refer to it. A view is the wrapper, if any, through which it is handed out.
 */
final class Containers {

  private Containers() {}

  static Serializer<Collection<?>> collection(Supplier<Collection<Object>> create) {
    return collection(create, collection -> collection);
  }

  static <C extends Collection<Object>> Serializer<Collection<?>> collection(
      Supplier<C> create, Function<C, Collection<?>> view) {
    return Serializers.of(
        (graph, out, collection) -> graph.writeElements(out, collection.toArray()),
        (graph, in) -> readCollection(graph, in, create.get(), view));
  }

  static Serializer<SortedSet<?>> sortedSet(
      Function<@Nullable Comparator<Object>, NavigableSet<Object>> create,
      Function<NavigableSet<Object>, SortedSet<?>> view) {
    return Serializers.of(
        (graph, out, set) -> {
          graph.writeClassAndObject(out, set.comparator());
          graph.writeElements(out, set.toArray());
        },
        (graph, in) -> readCollection(graph, in, create.apply(readComparator(graph, in)), view));
  }

  static Serializer<Map<?, ?>> map(Supplier<Map<Object, Object>> create) {
    return map(create, map -> map);
  }

  static Serializer<Map<?, ?>> map(
      Supplier<Map<Object, Object>> create, Function<Map<Object, Object>, Map<?, ?>> view) {
    return Serializers.of(
        Containers::writeMap, (graph, in) -> readMap(graph, in, create.get(), view));
  }

  static Serializer<SortedMap<?, ?>> sortedMap(
      Function<@Nullable Comparator<Object>, NavigableMap<Object, Object>> create,
      Function<NavigableMap<Object, Object>, SortedMap<?, ?>> view) {
    return Serializers.of(
        (graph, out, map) -> {
          graph.writeClassAndObject(out, map.comparator());
          writeMap(graph, out, map);
        },
        (graph, in) -> readMap(graph, in, create.apply(readComparator(graph, in)), view));
  }

  static <C extends Collection<Object>, V> V readCollection(
      ObjectGraph graph, Input in, C collection, Function<C, V> view) {
    V result = view.apply(collection);
    graph.reference(result);
    List<@Nullable Object> elements = Arrays.asList(graph.readElements(in));
    collection.addAll(elements);
    if (collection instanceof Set<?> set) {
      requireWhole(graph, set, elements.size());
    }
    return result;
  }

  static void writeMap(ObjectGraph graph, Output out, Map<?, ?> map) {
    // One pass, so that a concurrent map's count agrees with its entries.
    List<@Nullable Object> keysAndValues = new ArrayList<>(2 * map.size());
    map.forEach(
        (key, value) -> {
          keysAndValues.add(key);
          keysAndValues.add(value);
        });
    graph.writeElements(out, keysAndValues.toArray());
  }

  static <M extends Map<Object, Object>, V> V readMap(
      ObjectGraph graph, Input in, M map, Function<M, V> view) {
    V result = view.apply(map);
    graph.reference(result);
    @Nullable Object[] keysAndValues = graph.readElements(in);
    if (keysAndValues.length % 2 != 0) {
      throw Refusal.damaged("a key has no value");
    }
    for (int i = 0; i < keysAndValues.length; i += 2) {
      map.put(keysAndValues[i], keysAndValues[i + 1]);
    }
    requireWhole(graph, map.keySet(), keysAndValues.length / 2);
    return result;
  }

  @SuppressWarnings("unchecked") // it compared these very elements when they were written
  private static @Nullable Comparator<Object> readComparator(ObjectGraph graph, Input in) {
    return (Comparator<Object>) graph.readClassAndObject(in);
  }

  /** In a cycle a key is hashed while it is half built, and may be merged or filed wrongly. */
  private static void requireWhole(ObjectGraph graph, Set<?> keys, int size) {
    if (keys.size() != size) {
      throw misfiled(keys.iterator().next());
    }
    graph.checkAfterCycles(
        () -> {
          for (Object key : keys) {
            if (!keys.contains(key)) {
              throw misfiled(key);
            }
          }
        });
  }

  private static Refusal misfiled(@Nullable Object key) {
    return Refusal.unsupported(
        key == null ? Set.class : key.getClass(),
        "cannot be put back into its set or map",
        "Base its equality on fields that are stored and do not lead back to the container");
  }
}

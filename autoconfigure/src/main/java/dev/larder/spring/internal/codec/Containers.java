package dev.larder.spring.internal.codec;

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
 * Formats for collections and maps. A container is made first and filled afterwards, so that its
 * elements can refer to it. A view is the wrapper, if any, through which it is handed out.
 */
final class Containers {

  private Containers() {}

  static Format<Collection<?>> collection(Supplier<Collection<Object>> create) {
    return collection(create, collection -> collection);
  }

  static <C extends Collection<Object>> Format<Collection<?>> collection(
      Supplier<C> create, Function<C, Collection<?>> view) {
    return Format.of(
        (out, collection) -> out.writeElements(collection.toArray()),
        in -> readCollection(in, create.get(), view));
  }

  static Format<SortedSet<?>> sortedSet(
      Function<@Nullable Comparator<Object>, NavigableSet<Object>> create,
      Function<NavigableSet<Object>, SortedSet<?>> view) {
    return Format.of(
        (out, set) -> {
          out.writeObject(set.comparator());
          out.writeElements(set.toArray());
        },
        in -> readCollection(in, create.apply(readComparator(in)), view));
  }

  static Format<Map<?, ?>> map(Supplier<Map<Object, Object>> create) {
    return map(create, map -> map);
  }

  static Format<Map<?, ?>> map(
      Supplier<Map<Object, Object>> create, Function<Map<Object, Object>, Map<?, ?>> view) {
    return Format.of(Containers::writeMap, in -> readMap(in, create.get(), view));
  }

  static Format<SortedMap<?, ?>> sortedMap(
      Function<@Nullable Comparator<Object>, NavigableMap<Object, Object>> create,
      Function<NavigableMap<Object, Object>, SortedMap<?, ?>> view) {
    return Format.of(
        (out, map) -> {
          out.writeObject(map.comparator());
          writeMap(out, map);
        },
        in -> readMap(in, create.apply(readComparator(in)), view));
  }

  static <C extends Collection<Object>, V> V readCollection(
      GraphReader in, C collection, Function<C, V> view) {
    V result = view.apply(collection);
    in.publish(result);
    List<@Nullable Object> elements = Arrays.asList(in.readElements());
    collection.addAll(elements);
    if (collection instanceof Set<?> set) {
      requireWhole(in, set, elements.size());
    }
    return result;
  }

  static void writeMap(GraphWriter out, Map<?, ?> map) {
    out.writeElements(keysAndValues(map));
  }

  /** Makes one pass, so that a concurrent map's count agrees with its entries. */
  static @Nullable Object[] keysAndValues(Map<?, ?> map) {
    List<@Nullable Object> keysAndValues = new ArrayList<>(2 * map.size());
    map.forEach(
        (key, value) -> {
          keysAndValues.add(key);
          keysAndValues.add(value);
        });
    return keysAndValues.toArray();
  }

  static <M extends Map<Object, Object>, V> V readMap(GraphReader in, M map, Function<M, V> view) {
    V result = view.apply(map);
    in.publish(result);
    @Nullable Object[] keysAndValues = in.readElements();
    if (keysAndValues.length % 2 != 0) {
      throw Refusal.damaged("a key has no value");
    }
    for (int i = 0; i < keysAndValues.length; i += 2) {
      map.put(keysAndValues[i], keysAndValues[i + 1]);
    }
    requireWhole(in, map.keySet(), keysAndValues.length / 2);
    return result;
  }

  @SuppressWarnings("unchecked") // it compared these very elements when they were written
  private static @Nullable Comparator<Object> readComparator(GraphReader in) {
    return (Comparator<Object>) in.readObject();
  }

  /** In a cycle a key is hashed while it is half built, and may be merged or filed wrongly. */
  private static void requireWhole(GraphReader in, Set<?> keys, int size) {
    if (keys.size() != size) {
      throw misfiled(keys.iterator().next());
    }
    in.checkAfterCycles(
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

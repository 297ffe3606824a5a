package dev.larder.spring.internal.codec;

import static dev.larder.spring.internal.codec.Containers.collection;
import static dev.larder.spring.internal.codec.Containers.map;
import static dev.larder.spring.internal.codec.StoredType.object;

import java.lang.reflect.Modifier;
import java.util.AbstractMap.SimpleEntry;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's collections and maps, under the tags 64 to 94.
 *
 * <p>A public class comes back as itself. The JDK's private classes differ between releases, so
 * each is stored as the family that behaves like it. An interface here stands for its read-only
 * family.
 */
@SuppressWarnings("JdkObsolete") // what comes back is what the application chose
final class ContainerTypes {

  private static final Class<?> FIXED_LIST = Arrays.asList().getClass();
  private static final Class<?> SYNCHRONIZED_LIST =
      Collections.synchronizedList(new ArrayList<>()).getClass();
  private static final Class<?> SYNCHRONIZED_SET =
      Collections.synchronizedSet(new HashSet<>()).getClass();
  private static final Class<?> SYNCHRONIZED_MAP =
      Collections.synchronizedMap(new HashMap<>()).getClass();

  private static final Pattern READ_ONLY =
      Pattern.compile("Immutable|Unmodifiable|Empty|Singleton");

  /** What a copy would not be like: it compares by identity, forgets, locks or checks types. */
  private static final Pattern PECULIAR =
      Pattern.compile("Identity|Weak|SetFromMap|Synchronized|Checked");

  /** Holds what {@code buildList}, {@code buildSet} and {@code buildMap} return, read-only. */
  private static final String KOTLIN_BUILDERS = "kotlin.collections.builders";

  private ContainerTypes() {}

  static List<StoredType> all() {
    return List.of(
        object(64, ArrayList.class, collection(ArrayList::new)),
        object(65, LinkedList.class, collection(LinkedList::new)),
        object(66, Vector.class, collection(Vector::new)),
        object(67, CopyOnWriteArrayList.class, collection(CopyOnWriteArrayList::new)),
        object(68, ArrayDeque.class, collection(ArrayDeque::new)),
        object(69, ConcurrentLinkedQueue.class, collection(ConcurrentLinkedQueue::new)),
        object(70, HashSet.class, collection(HashSet::new)),
        object(71, LinkedHashSet.class, collection(LinkedHashSet::new)),
        object(72, CopyOnWriteArraySet.class, collection(CopyOnWriteArraySet::new)),
        object(73, ConcurrentHashMap.KeySetView.class, collection(ConcurrentHashMap::newKeySet)),
        object(74, TreeSet.class, Containers.sortedSet(TreeSet::new, set -> set)),
        object(
            75,
            ConcurrentSkipListSet.class,
            Containers.sortedSet(ConcurrentSkipListSet::new, set -> set)),
        object(76, EnumSet.class, EnumContainers.set()),
        object(77, HashMap.class, map(HashMap::new)),
        object(78, LinkedHashMap.class, map(LinkedHashMap::new)),
        object(79, ConcurrentHashMap.class, map(ConcurrentHashMap::new)),
        object(80, TreeMap.class, Containers.sortedMap(TreeMap::new, map -> map)),
        object(
            81,
            ConcurrentSkipListMap.class,
            Containers.sortedMap(ConcurrentSkipListMap::new, map -> map)),
        object(82, EnumMap.class, EnumContainers.map()),
        // Unlike List.of, this list takes nulls and answers contains(null), as some originals do.
        object(83, List.class, built(elements -> Arrays.stream(elements).toList())),
        object(84, FIXED_LIST, built(Arrays::asList)),
        object(
            85, Collection.class, collection(ArrayList::new, Collections::unmodifiableCollection)),
        object(86, Set.class, collection(LinkedHashSet::new, Collections::unmodifiableSet)),
        object(87, Map.class, map(LinkedHashMap::new, Collections::unmodifiableMap)),
        object(
            88,
            SortedSet.class,
            Containers.sortedSet(TreeSet::new, Collections::unmodifiableNavigableSet)),
        object(
            89,
            SortedMap.class,
            Containers.sortedMap(TreeMap::new, Collections::unmodifiableNavigableMap)),
        object(90, SYNCHRONIZED_LIST, collection(ArrayList::new, Collections::synchronizedList)),
        object(91, SYNCHRONIZED_SET, collection(LinkedHashSet::new, Collections::synchronizedSet)),
        object(92, SYNCHRONIZED_MAP, map(LinkedHashMap::new, Collections::synchronizedMap)),
        object(93, SimpleEntry.class, entry(SimpleEntry::new)),
        object(94, SimpleImmutableEntry.class, entry(SimpleImmutableEntry::new)));
  }

  /** Returns the listed type that a private class of the JDK or Kotlin behaves like, if any. */
  static @Nullable Class<?> familyOf(Class<?> type) {
    boolean built = type.getPackageName().equals(KOTLIN_BUILDERS);
    boolean hidden =
        !Modifier.isPublic(type.getModifiers()) && type.getPackageName().startsWith("java.util");
    if (!(built || hidden)
        || PECULIAR.matcher(type.getName()).find()
        || Queue.class.isAssignableFrom(type)) {
      return null;
    }
    if (EnumSet.class.isAssignableFrom(type)) {
      return EnumSet.class;
    }
    if (Map.Entry.class.isAssignableFrom(type)) {
      return SimpleImmutableEntry.class;
    }
    boolean readOnly = built || READ_ONLY.matcher(type.getName()).find();
    for (Class<?>[] kind :
        new Class<?>[][] {
          {SortedMap.class, TreeMap.class},
          {Map.class, LinkedHashMap.class},
          {SortedSet.class, TreeSet.class},
          {Set.class, LinkedHashSet.class},
          {List.class, ArrayList.class},
          {Collection.class, ArrayList.class}
        }) {
      if (kind[0].isAssignableFrom(type)) {
        return readOnly ? kind[0] : kind[1];
      }
    }
    return null;
  }

  private static Format<List<?>> built(Function<@Nullable Object[], List<?>> build) {
    return Format.of(
        (out, list) -> out.writeElements(list.toArray()), in -> build.apply(in.readElements()));
  }

  private static Format<Map.Entry<?, ?>> entry(
      BiFunction<@Nullable Object, @Nullable Object, Map.Entry<?, ?>> build) {
    return Format.of(
        (out, entry) -> {
          out.writeObject(entry.getKey());
          out.writeObject(entry.getValue());
        },
        in -> build.apply(in.readObject(), in.readObject()));
  }
}

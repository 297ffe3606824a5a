package dev.larder.internal.memory;

import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.RandomAccess;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.LongUnaryOperator;

/**
 * Models the JDK's collections: the nodes and tables that each keeps for a given size.
 *
 * <p>Only collections known to hold their own elements are listed, because asking any other for its
 * size might load it.
 */
final class JdkCollections {

  /** The methods through which the listed collections are read, directly or by their own code. */
  private static final Set<String> READERS = Set.of("size", "iterator", "listIterator", "entrySet");

  private static final Map<String, LongUnaryOperator> STRUCTURES = new HashMap<>();

  /** A map keeps the view through which it was first iterated. */
  private static final long VIEW = Layout.object(1, 0);

  static {
    model(n -> 0, "RegularEnumSet", "JumboEnumSet", "Collections$CopiesList");
    model(
        n -> 0,
        "Collections$SingletonList",
        "Collections$SingletonSet",
        "Collections$SingletonMap");
    model(
        n -> 0,
        "ImmutableCollections$List12",
        "ImmutableCollections$Set12",
        "ImmutableCollections$Map1");
    model(Layout::references, "Arrays$ArrayList", "ImmutableCollections$ListN", "EnumMap");
    model(Layout::references, "ArrayList$SubList", "ImmutableCollections$SubList");
    model(Layout::references, "concurrent.ArrayBlockingQueue");
    model(n -> Layout.references(2 * n), "ImmutableCollections$SetN");
    model(n -> Layout.references(4 * n), "ImmutableCollections$MapN");
    model(n -> Layout.references(2 * tableLength(n * 9 / 8, 32)), "IdentityHashMap");
    model(
        n -> Layout.object(0, 0) + Layout.references(n),
        "concurrent.CopyOnWriteArrayList",
        "concurrent.CopyOnWriteArraySet");
    model(
        JdkCollections::grownArray,
        "ArrayList",
        "Vector",
        "Stack",
        "PriorityQueue",
        "concurrent.PriorityBlockingQueue");
    model(n -> grownArray(Math.max(n, 17)), "ArrayDeque");
    model(
        n -> n * Layout.object(3, 0),
        "LinkedList",
        "concurrent.ConcurrentLinkedDeque",
        "concurrent.LinkedBlockingDeque");
    model(
        n -> (n + 1) * Layout.object(2, 0),
        "concurrent.ConcurrentLinkedQueue",
        "concurrent.LinkedBlockingQueue");

    LongUnaryOperator hashed = n -> hashTable(n, Layout.object(3, 4));
    LongUnaryOperator linked = n -> hashTable(n, Layout.object(5, 4));
    LongUnaryOperator tree = n -> VIEW + n * Layout.object(5, 1);
    // A skip list has about one index node for every two entries.
    LongUnaryOperator skipping = n -> n * Layout.object(3, 0) * 3 / 2;
    model(hashed, "HashMap", "Hashtable", "WeakHashMap", "concurrent.ConcurrentHashMap");
    model(linked, "LinkedHashMap");
    model(tree, "TreeMap");
    model(skipping, "concurrent.ConcurrentSkipListMap");
    model(inside(HashMap.class, hashed), "HashSet", "HashMap$KeySet", "HashMap$Values");
    model(
        inside(LinkedHashMap.class, linked),
        "LinkedHashSet",
        "LinkedHashMap$LinkedKeySet",
        "LinkedHashMap$LinkedValues");
    model(inside(TreeMap.class, tree), "TreeSet", "TreeMap$KeySet", "TreeMap$Values");
    model(
        inside(ConcurrentHashMap.class, hashed),
        "Properties",
        "concurrent.ConcurrentHashMap$KeySetView",
        "concurrent.ConcurrentHashMap$ValuesView");
    model(inside(ConcurrentSkipListMap.class, skipping), "concurrent.ConcurrentSkipListSet");
  }

  private JdkCollections() {}

  /**
   * Returns the elements of a collection, if they can be read without running application code.
   *
   * @param jdkType the type itself, or its nearest superclass in the JDK
   */
  static Optional<Part> partOf(Class<?> type, Class<?> jdkType) {
    if (Wrapped.isWrapper(type)) {
      return Optional.of(new Wrapped());
    }
    LongUnaryOperator structure = STRUCTURES.get(jdkType.getName());
    if (structure == null || overridesReading(type)) {
      return Optional.empty();
    }
    return Optional.of(
        Map.class.isAssignableFrom(type) ? new Mappings(structure) : new Elements(structure));
  }

  private static boolean overridesReading(Class<?> type) {
    try {
      for (var method : type.getMethods()) {
        String name = method.getName();
        boolean reads =
            READERS.contains(name) || (name.equals("get") && List.class.isAssignableFrom(type));
        if (reads && !Shape.isJdk(method.getDeclaringClass())) {
          return true;
        }
      }
      return false;
    } catch (LinkageError methodOfAbsentType) {
      return true;
    }
  }

  private static void model(LongUnaryOperator structure, String... names) {
    for (String name : names) {
      STRUCTURES.put("java.util." + name, structure);
    }
  }

  /** For a set or view that keeps its elements in a map. */
  private static LongUnaryOperator inside(Class<?> map, LongUnaryOperator structure) {
    long mapBytes = Layout.instance(map);
    return n -> mapBytes + structure.applyAsLong(n);
  }

  /** Spare capacity cannot be seen, so this is halfway between none and what adding would leave. */
  private static long grownArray(long size) {
    long capacity = size == 0 ? 0 : 10;
    while (capacity < size) {
      capacity += capacity / 2;
    }
    return Layout.references((size + capacity) / 2);
  }

  private static long hashTable(long size, long nodeBytes) {
    return size == 0 ? 0 : VIEW + size * nodeBytes + Layout.references(tableLength(size, 16));
  }

  private static long tableLength(long size, long initial) {
    long length = initial;
    while (length * 3 / 4 < size) {
      length *= 2;
    }
    return length;
  }

  private record Elements(LongUnaryOperator structure) implements Part {
    @Override
    public int slots(Object owner) {
      return ((Collection<?>) owner).size();
    }

    @Override
    public long hiddenBytes(Object owner, int slots) {
      return structure.applyAsLong(slots);
    }

    @Override
    public Cursor open(Object owner) {
      if (owner instanceof RandomAccess && owner instanceof List<?> list) {
        return (slot, references) -> references.accept(list.get(slot));
      }
      Iterator<?> elements = ((Collection<?>) owner).iterator();
      return (slot, references) -> references.accept(elements.next());
    }
  }

  private record Mappings(LongUnaryOperator structure) implements Part {
    @Override
    public int slots(Object owner) {
      return ((Map<?, ?>) owner).size();
    }

    @Override
    public int cost() {
      return 2;
    }

    @Override
    public long hiddenBytes(Object owner, int slots) {
      return structure.applyAsLong(slots);
    }

    @Override
    public Cursor open(Object owner) {
      Iterator<? extends Map.Entry<?, ?>> entries = ((Map<?, ?>) owner).entrySet().iterator();
      return (slot, references) -> {
        Map.Entry<?, ?> entry = entries.next();
        references.accept(entry.getKey());
        references.accept(entry.getValue());
      };
    }
  }
}

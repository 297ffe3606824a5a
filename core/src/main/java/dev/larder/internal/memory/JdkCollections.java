package dev.larder.internal.memory;

import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Models the JDK's collections: the nodes and tables that each keeps for a given size.
 *
 * <p>Only collections known to hold their own elements are listed, because asking any other for its
 * size might load it. {@link JdkViews} handles the rest.
 */
final class JdkCollections {

  /** The methods through which the listed collections are read, directly or by their own code. */
  private static final Set<String> READERS = Set.of("size", "iterator", "listIterator", "entrySet");

  private static final Map<String, LongUnaryOperator> STRUCTURES = new HashMap<>();

  /** A map keeps the view through which it was first iterated. */
  private static final long VIEW = ObjectSizes.object(1, 0);

  private static final ClassValue<Boolean> PLAIN_VIEWS =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> map) {
          Class<?> level = map;
          while (level != null && structureOf(level) == null) {
            level = level.getSuperclass();
          }
          return level != null && !overrides(map, Set.of("keySet", "values", "entrySet"));
        }
      };

  /** How far an iterator is advanced to take a sample. */
  private static final int MAX_STEPS = 1_000_000;

  private static final Class<?> WHOLE_TREE = new TreeSet<>().spliterator().getClass();

  /** A range of a {@code TreeSet} is a {@code TreeSet} too. Only its spliterator gives it away. */
  private static final Part TREE_RANGE =
      Part.unreadable(set -> ((Set<?>) set).spliterator().getClass() != WHOLE_TREE);

  /** With {@code --add-opens}, a {@code TreeSet}'s field leads to the whole tree, range or not. */
  private static final boolean FIELDS_OPEN =
      TreeSet.class.getModule().isOpen("java.util", JdkCollections.class.getModule());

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
    model(ObjectSizes::references, "Arrays$ArrayList", "ImmutableCollections$ListN", "EnumMap");
    model(ObjectSizes::references, "concurrent.ArrayBlockingQueue");
    model(n -> ObjectSizes.references(2 * n), "ImmutableCollections$SetN");
    model(n -> ObjectSizes.references(4 * n), "ImmutableCollections$MapN");
    model(n -> ObjectSizes.references(2 * tableLength(n * 9 / 8, 32)), "IdentityHashMap");
    model(
        n -> ObjectSizes.object(0, 0) + ObjectSizes.references(n),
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
        n -> n * ObjectSizes.object(3, 0),
        "LinkedList",
        "concurrent.ConcurrentLinkedDeque",
        "concurrent.LinkedBlockingDeque");
    model(
        n -> (n + 1) * ObjectSizes.object(2, 0),
        "concurrent.ConcurrentLinkedQueue",
        "concurrent.LinkedBlockingQueue");

    LongUnaryOperator hashed = n -> hashTable(n, ObjectSizes.object(3, 4));
    LongUnaryOperator linked = n -> hashTable(n, ObjectSizes.object(5, 4));
    LongUnaryOperator tree = n -> VIEW + n * ObjectSizes.object(5, 1);
    // A skip list has about one index node for every two entries.
    LongUnaryOperator skipping = n -> n * ObjectSizes.object(3, 0) * 3 / 2;
    model(hashed, "HashMap", "Hashtable", "WeakHashMap", "concurrent.ConcurrentHashMap");
    model(linked, "LinkedHashMap");
    model(tree, "TreeMap");
    model(skipping, "concurrent.ConcurrentSkipListMap");
    model(inside(HashMap.class, hashed), "HashSet");
    model(inside(LinkedHashMap.class, linked), "LinkedHashSet");
    model(inside(TreeMap.class, tree), "TreeSet");
    model(inside(ConcurrentHashMap.class, hashed), "Properties");
  }

  private JdkCollections() {}

  /**
   * Returns the contents of a collection, if they can be read without running application code.
   *
   * @param level the type itself or one of its superclasses, which is looked for among the models
   */
  static List<Part> partsOf(Class<?> type, Class<?> level) {
    LongUnaryOperator structure = structureOf(level);
    if (structure == null || overrides(type, READERS) || (type == TreeSet.class && FIELDS_OPEN)) {
      return List.of();
    }
    Part contents = contents(type, structure);
    return type == TreeSet.class ? List.of(contents, TREE_RANGE) : List.of(contents);
  }

  /** Returns the bytes of nodes and tables for each size, or null if the type has no model. */
  static @Nullable LongUnaryOperator structureOf(Class<?> type) {
    return STRUCTURES.get(type.getName());
  }

  /** Returns the part that reads a collection's elements, or a map's keys and values. */
  static Part contents(Class<?> type, LongUnaryOperator structure) {
    return Map.class.isAssignableFrom(type)
        ? new Mappings(structure, map -> ((Map<?, ?>) map).entrySet())
        : new Elements(structure);
  }

  /** Returns the part that reads the keys and values in an entry set. */
  static Part entries(LongUnaryOperator structure) {
    return new Mappings(structure, entries -> (Set<?>) entries);
  }

  /** Tells whether a map's key set, values and entry set are those of a modelled class. */
  static boolean hasPlainViews(Class<?> map) {
    return PLAIN_VIEWS.get(map);
  }

  private static boolean overrides(Class<?> type, Set<String> methods) {
    try {
      for (var method : type.getMethods()) {
        String name = method.getName();
        boolean reads =
            methods.contains(name) || (name.equals("get") && List.class.isAssignableFrom(type));
        if (reads && !ClassShape.isJdk(method.getDeclaringClass())) {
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
  static LongUnaryOperator inside(Class<?> map, LongUnaryOperator structure) {
    long mapBytes = ObjectSizes.instance(map);
    return n -> mapBytes + structure.applyAsLong(n);
  }

  /** Spare capacity cannot be seen, so this is halfway between none and what adding would leave. */
  private static long grownArray(long size) {
    long capacity = size == 0 ? 0 : 10;
    while (capacity < size) {
      capacity += capacity / 2;
    }
    return ObjectSizes.references((size + capacity) / 2);
  }

  private static long hashTable(long size, long nodeBytes) {
    return size == 0 ? 0 : VIEW + size * nodeBytes + ObjectSizes.references(tableLength(size, 16));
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
      Stepper elements = new Stepper((Collection<?>) owner);
      return (slot, references) -> references.accept(elements.at(slot));
    }
  }

  private record Mappings(LongUnaryOperator structure, Function<Object, Set<?>> entrySet)
      implements Part {
    @Override
    public int slots(Object owner) {
      return owner instanceof Map<?, ?> map ? map.size() : ((Set<?>) owner).size();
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
      Stepper entries = new Stepper(entrySet.apply(owner));
      return (slot, references) -> {
        if (entries.at(slot) instanceof Map.Entry<?, ?> entry) {
          references.accept(entry.getKey());
          references.accept(entry.getValue());
        }
      };
    }
  }

  /**
   * Steps an iterator to each sampled slot. Taking its first elements instead would sample only the
   * first columns of a row. A huge collection's slots are squeezed into its first million.
   */
  private static final class Stepper {
    private final Iterator<?> iterator;
    private final double squeeze;
    private int position;

    Stepper(Collection<?> elements) {
      iterator = elements.iterator();
      squeeze = Math.min(1, (double) MAX_STEPS / elements.size());
    }

    @Nullable Object at(int slot) {
      for (int wanted = (int) (slot * squeeze); position < wanted; position++) {
        iterator.next();
      }
      position++;
      return iterator.next();
    }
  }
}

package dev.larder.internal.memory;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Values such as applications cache. As a program, compares each one's estimate with JOL's. */
final class Specimens {

  record Author(String name, int born) {}

  record Book(long id, String title, Author author, BigDecimal price, List<String> tags) {}

  static class Audited {
    private final Instant created = Instant.ofEpochSecond(1);
    private boolean deleted;
  }

  static final class Order extends Audited {
    final UUID id = new UUID(1, 2);
    final List<Line> lines = new ArrayList<>();
  }

  record Line(Order order, String article, short quantity) {}

  record Tree(Tree left, Tree right, byte[] payload) {}

  static final class Attributes extends HashMap<String, String> {
    final byte[] checksum = new byte[200];
  }

  private Specimens() {}

  /** Fails if a small specimen is misjudged in this JVM, or a view where its fields are open. */
  public static void main(String[] args) {
    List<String> misjudged = misjudged(small());
    if (List.class.getModule().isOpen("java.util", Specimens.class.getModule())) {
      misjudged.addAll(misjudged(closedViews()));
    }
    if (!misjudged.isEmpty()) {
      throw new AssertionError(misjudged);
    }
  }

  /** Describes each specimen that is warned of, or whose estimate is over 15% from JOL's. */
  static List<String> misjudged(Map<String, Object> specimens) {
    // With wide references a list of one takes 144 bytes if copied and 216 if grown, and nothing
    // public tells which. No one figure is within 15% of both. Compact headers do likewise.
    boolean usualLayout = Jol.bytes(new Object()) == 16 && Jol.bytes((Object) new Object[2]) == 24;
    long spareCapacity = usualLayout ? 0 : 48;
    Long key = 1L << 33;
    List<String> misjudged = new ArrayList<>();
    specimens.forEach(
        (name, value) -> {
          long estimate =
              MemoryEstimator.estimate(key, value, type -> misjudged.add(name + ": " + type));
          long measured = Jol.bytes(key, value);
          if (Math.abs(estimate - measured) > Math.max(measured * 15 / 100, spareCapacity)) {
            misjudged.add(name + ": " + estimate + " bytes for " + measured);
          }
        });
    return misjudged;
  }

  static Map<String, Object> small() {
    Map<String, Object> all = new LinkedHashMap<>();
    addValues(all);
    addViews(all);
    for (int size : new int[] {1, 3, 20, 700}) {
      collections(size).forEach((name, value) -> all.put(name + " of " + size, value));
    }
    return all;
  }

  private static void addValues(Map<String, Object> all) {
    all.put("Long", 1L << 40);
    all.put("empty string", "");
    all.put("Latin-1 string", "é".repeat(1_000));
    all.put("string with one wide character", "a".repeat(50_000) + "€" + "a".repeat(50_000));
    all.put("StringBuilder", new StringBuilder(500).append("text"));
    all.put("byte[]", new byte[1_001]);
    all.put("double[][]", new double[30][40]);
    all.put("array of nulls", new Object[100]);
    all.put("empty map", new HashMap<>());
    all.put("record", book(7));
    all.put("objects in a cycle", order(5));
    all.put("BigDecimal", new BigDecimal("12.50"));
    all.put("long BigDecimal", new BigDecimal("9".repeat(200) + ".5"));
    all.put("BigInteger", BigInteger.TWO.pow(4_000));
    all.put("LocalDateTime", LocalDateTime.of(2020, 2, 3, 4, 5));
    all.put("Date", new Date(5));
    all.put(
        "URI", URI.create("https://books.example/catalogue/978-3-16-148410-0?format=paperback"));
    all.put("BitSet", new BitSet(10_000));
    all.put("ByteBuffer", ByteBuffer.allocate(4_096));
    all.put("Optional", Optional.of(book(1)));
    all.put("AtomicReference", new AtomicReference<>(book(1)));
    all.put("CompletableFuture", CompletableFuture.completedFuture(book(1)));
    all.put("Map.Entry", Map.entry("a key", book(1)));
    all.put("subclass of HashMap", fill(new Attributes(), 30));
    all.put("list of boxes", fill(new ArrayList<>(), 5_000, i -> 1_000 + i));
  }

  private static void addViews(Map<String, Object> all) {
    all.put("entrySet", new HashMap<>(twoArrays()).entrySet());
    all.put("entrySet of a tree", twoArrays().entrySet());
    all.put("entries", new ArrayList<>(new HashMap<>(twoArrays()).entrySet()));
    all.put("skip list set", fill(new ConcurrentSkipListSet<>(), 1_000, Specimens::text));
    all.put("headMap", twoArrays().headMap(2));
    all.put("descendingMap", twoArrays().descendingMap());
    all.put("range of a skip list", new ConcurrentSkipListMap<>(twoArrays()).tailMap(2));
    all.put("keySet of a concurrent map", new ConcurrentHashMap<>(twoArrays()).keySet());
    all.put(
        "partitioningBy",
        twoArrays().values().stream().collect(Collectors.partitioningBy(array -> true)));
  }

  /** Views from which no public method leads to all that they keep alive. */
  static Map<String, Object> closedViews() {
    return Map.of(
        "subList", fill(new ArrayList<>(), 1_000, Specimens::book).subList(0, 10),
        "subList of List.of", List.copyOf(twoArrays().values()).subList(0, 1),
        "keySet", new HashMap<>(twoArrays()).keySet(),
        "values", new LinkedHashMap<>(twoArrays()).values(),
        "values of Map.of", Map.copyOf(twoArrays()).values(),
        "entrySet of a headMap", twoArrays().headMap(2).entrySet(),
        "entry of a linked map", new LinkedHashMap<>(twoArrays()).entrySet().iterator().next(),
        "entry of a tree", twoArrays().entrySet().iterator().next(),
        "headSet", fill(new TreeSet<>(), 1_000, Specimens::text).headSet(text(1)));
  }

  private static TreeMap<Integer, byte[]> twoArrays() {
    return new TreeMap<>(Map.of(1, new byte[100_000], 2, new byte[100_000]));
  }

  private static Map<String, Object> collections(int size) {
    Map<String, Object> all = new LinkedHashMap<>();
    for (Collection<String> empty :
        List.<Collection<String>>of(
            new ArrayList<>(),
            new LinkedList<>(),
            new Vector<>(),
            new ArrayDeque<>(),
            new PriorityQueue<>(),
            new HashSet<>(),
            new LinkedHashSet<>(),
            new TreeSet<>(),
            new CopyOnWriteArrayList<>(),
            new ConcurrentLinkedQueue<>(),
            ConcurrentHashMap.newKeySet())) {
      all.put(empty.getClass().getSimpleName(), fill(empty, size, Specimens::text));
    }
    for (Map<String, String> empty :
        List.<Map<String, String>>of(
            new HashMap<>(),
            new LinkedHashMap<>(),
            new TreeMap<>(),
            new Hashtable<>(),
            new IdentityHashMap<>(),
            new ConcurrentHashMap<>())) {
      all.put(empty.getClass().getSimpleName(), fill(empty, size));
    }
    List<String> list = fill(new ArrayList<>(), size, Specimens::text);
    Map<String, String> map = fill(new HashMap<>(), size);
    all.put("copied ArrayList", new ArrayList<>(list));
    all.put("Arrays.asList", Arrays.asList(list.toArray()));
    all.put("Stream.toList", list.stream().toList());
    all.put("List.copyOf", List.copyOf(list));
    all.put("Set.copyOf", Set.copyOf(list));
    all.put("Map.copyOf", Map.copyOf(map));
    all.put("unmodifiableList", Collections.unmodifiableList(list));
    all.put("unmodifiableMap", Collections.unmodifiableMap(map));
    all.put("two wrappers", Collections.synchronizedList(Collections.unmodifiableList(list)));
    all.put("wrapped List.of", Collections.unmodifiableCollection(List.copyOf(list)));
    all.put("wrapped Map.of", Collections.synchronizedMap(Map.copyOf(map)));
    return all;
  }

  /** Each of these is too wide to be measured whole. */
  static Map<String, Object> large() {
    Map<String, Object> all = new LinkedHashMap<>();
    Random random = new Random(1);
    Author shared = new Author("n".repeat(100_000), 1900);
    all.put("many records", fill(new ArrayList<>(), 15_000, Specimens::book));
    all.put("rows", fill(new ArrayList<>(), 5_000, i -> row(i, 2_000)));
    all.put(
        "rows of which one is huge",
        fill(new ArrayList<>(), 5_000, i -> row(i, i == 77 ? 5_000_000 : 9)));
    List<Book> pool = fill(new ArrayList<>(), 2_000, Specimens::book);
    all.put(
        "elements that share a pool",
        fill(new ArrayList<>(), 10_000, i -> Optional.of(pool.get(random.nextInt(2_000)))));
    all.put("large map", fill(new HashMap<>(), 30_000));
    all.put("skip list", fill(new ConcurrentSkipListMap<>(), 30_000));
    all.put("rising sizes", fill(new ArrayList<>(), 60_000, i -> new byte[i / 200]));
    all.put("alternating sizes", fill(new ArrayList<>(), 100_000, i -> new byte[i % 2 * 200]));
    all.put(
        "records that share one object",
        fill(new ArrayList<>(), 40_000, i -> new Book(i, text(i), shared, null, null)));
    all.put(
        "uneven lists",
        fill(
            new ArrayList<>(),
            1_000,
            i -> fill(new ArrayList<>(), random.nextInt(100), Specimens::text)));
    all.put(
        "one large list among small ones",
        fill(
            new ArrayList<>(),
            2_000,
            i -> fill(new ArrayList<>(), i == 77 ? 60_000 : 1, Specimens::text)));
    all.put("large cycle", order(40_000));
    all.put("tree", tree(16));
    return all;
  }

  static Book book(int id) {
    List<String> tags = IntStream.range(0, 3).mapToObj(Specimens::text).toList();
    return new Book(
        id, text(id), new Author(text(-id), 1950), BigDecimal.valueOf(999 + id, 2), tags);
  }

  private static Map<String, Object> row(int id, int bodyLength) {
    Map<String, Object> row = new LinkedHashMap<>();
    row.put("id", 1_000L + id);
    row.put("name", text(id));
    row.put("price", BigDecimal.valueOf(999 + id, 2));
    row.put("body", "b".repeat(bodyLength));
    return row;
  }

  private static Order order(int lines) {
    Order order = new Order();
    fill(order.lines, lines, i -> new Line(order, text(i), (short) 1));
    return order;
  }

  private static Tree tree(int depth) {
    return depth == 0 ? null : new Tree(tree(depth - 1), tree(depth - 1), new byte[20]);
  }

  static String text(int number) {
    return "text number " + number;
  }

  static <T, C extends Collection<T>> C fill(C collection, int size, IntFunction<T> element) {
    IntStream.range(0, size).forEach(i -> collection.add(element.apply(i)));
    return collection;
  }

  private static Map<String, String> fill(Map<String, String> map, int size) {
    IntStream.range(0, size).forEach(i -> map.put("key " + i, text(i)));
    return map;
  }
}

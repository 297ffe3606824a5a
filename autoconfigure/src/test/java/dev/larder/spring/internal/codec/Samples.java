package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.codec.shop.Shop;
import dev.larder.spring.internal.codec.shop.Shop.Card;
import dev.larder.spring.internal.codec.shop.Shop.Cash;
import dev.larder.spring.internal.codec.shop.Shop.Customer;
import dev.larder.spring.internal.codec.shop.Shop.Line;
import dev.larder.spring.internal.codec.shop.Shop.Order;
import dev.larder.spring.internal.codec.shop.Shop.Primitives;
import dev.larder.spring.internal.codec.shop.Shop.Status;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.MonthDay;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.AbstractMap.SimpleEntry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.cache.support.NullValue;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.LinkedMultiValueMap;

/** One of each kind of key and value. Run it to print their bytes, a name and a hex string each. */
final class Samples {

  static final Order ORDER =
      new Order(
          new UUID(1, -2),
          Status.SHIPPED,
          Instant.parse("2026-03-01T10:15:30.000000001Z"),
          Stream.of("Emma", "Война и мир")
              .map(t -> new Line(t, 2, new BigDecimal("9.90")))
              .toList(),
          new TreeMap<>(Map.of(7L, new Card("A. N. Other"), 8L, new Cash())),
          Optional.of(new Customer(42, "Ada")));

  private final Map<String, Object> all = new LinkedHashMap<>();

  private Samples() {}

  public static void main(String[] args) throws Exception {
    Codec codec = codec();
    for (Map.Entry<String, Object> sample : all().entrySet()) {
      String hex = HexFormat.of().formatHex(codec.encode(sample.getValue()));
      System.out.println(sample.getKey() + "\t" + hex);
    }
  }

  /** Returns the default codec as an application in this package gets it. */
  static Codec codec() {
    return CodecProvider.standard(
            Samples.class.getClassLoader(), List.of(Samples.class.getPackageName()))
        .get();
  }

  static Map<String, Object> all() {
    Samples samples = new Samples();
    samples.addOwnTypes();
    samples.addScalars();
    samples.addTimes();
    samples.addArrays();
    samples.addCollections();
    samples.addMaps();
    return samples.all;
  }

  private void addOwnTypes() {
    all.put("nested records", ORDER);
    all.put(
        "primitives", new Primitives(true, (byte) -1, 'é', (short) -2, -3, 1L << 60, .5f, -0.0));
    all.put("null fields", new Line(null, 0, null));
    all.put("plain class", new Customer(-1, "Grace"));
    all.put("enums", List.of(Status.OPEN, Status.SHIPPED, DayOfWeek.MONDAY));
    all.put("SimpleKey", new SimpleKey("7", 7, 7L, null, Status.SHIPPED, new int[] {1}));
    all.put("empty SimpleKey", SimpleKey.EMPTY);
    all.put("NullValue", NullValue.INSTANCE);
  }

  private void addScalars() {
    all.put("text", List.of("", "7", "ab", "line\nbreak", "日本語 😀", "\ud800", "long ".repeat(20)));
    all.put("numbers", List.of((byte) 7, (short) 7, 7, 7L, 7f, 7d, Long.MIN_VALUE, Double.NaN));
    all.put("flags", List.of(true, false, 'x'));
    all.put("BigInteger", List.of(BigInteger.ZERO, BigInteger.TEN.pow(30).negate()));
    all.put(
        "BigDecimal",
        Stream.of("0", "0.00", "1.10", "-1E+9", "3." + "14".repeat(20))
            .map(BigDecimal::new)
            .toList());
    all.put("Optional", List.of(Optional.empty(), Optional.of(Optional.of(7L))));
    all.put(
        "other optionals", List.of(OptionalInt.of(1), OptionalLong.empty(), OptionalDouble.of(2)));
    all.put(
        "Locale",
        List.of(Locale.ROOT, Locale.UK, Locale.forLanguageTag("zh-Hant-TW-u-nu-hanidec")));
    all.put("Currency", Currency.getInstance("EUR"));
    all.put("Charset", StandardCharsets.UTF_8);
    all.put("URI", URI.create("https://example.com/a%20b?c#d"));
    all.put("BitSet", BitSet.valueOf(new long[] {5, 1}));
    all.put("AtomicBoolean", new AtomicBoolean(true));
    all.put("AtomicInteger", new AtomicInteger(-1));
    all.put("AtomicLong", new AtomicLong(2));
  }

  private void addTimes() {
    ZonedDateTime repeatedHour = ZonedDateTime.parse("2026-10-25T02:30:00.5+01:00[Europe/Paris]");
    all.put("ZonedDateTime", List.of(repeatedHour, repeatedHour.withEarlierOffsetAtOverlap()));
    all.put(
        "java.time",
        List.of(
            repeatedHour.toLocalDate(),
            repeatedHour.toLocalTime(),
            repeatedHour.toLocalDateTime(),
            repeatedHour.toOffsetDateTime(),
            repeatedHour.toOffsetDateTime().toOffsetTime(),
            repeatedHour.getZone(),
            repeatedHour.getOffset(),
            Instant.MIN,
            Duration.ofNanos(-1),
            Period.of(1, -2, 3),
            Year.of(-44),
            YearMonth.of(2026, 2),
            MonthDay.of(2, 29)));
    all.put("Date", new Date(-1));
    all.put("java.sql.Date", new java.sql.Date(86_400_000));
    all.put("Time", new Time(1000));
    all.put("Timestamp", Timestamp.from(Instant.ofEpochSecond(-5, 123_456_789)));
  }

  private void addArrays() {
    all.put("byte[]", new byte[] {0, -1, 127});
    all.put("boolean[]", new boolean[] {true, false});
    all.put("char[]", new char[] {'a', '語'});
    all.put("short[]", new short[] {-1});
    all.put("int[][]", new int[][] {{1, -2}, null, {}});
    all.put("long[]", new long[] {Long.MAX_VALUE});
    all.put("float[]", new float[] {1.5f});
    all.put("double[]", new double[] {-2.5});
    all.put("String[]", new String[] {"a", null});
    all.put("interface array", new Shop.Payment[] {new Cash(), new Card("x")});
  }

  private void addCollections() {
    List<Integer> items = List.of(3, 1, 2);
    all.put("List.of", List.of(List.of(), List.of(1), items));
    all.put("toList with null", Stream.of("a", null).toList());
    all.put("Set.of", Set.of("a"));
    all.put("Arrays.asList", Arrays.asList("a", null));
    all.put("ArrayList", new ArrayList<>(items));
    all.put("LinkedList", new LinkedList<>(items));
    all.put("Vector", new Vector<>(items));
    all.put("CopyOnWriteArrayList", new CopyOnWriteArrayList<>(items));
    all.put("CopyOnWriteArraySet", new CopyOnWriteArraySet<>(items));
    all.put("ArrayDeque", new ArrayDeque<>(items));
    all.put("ConcurrentLinkedQueue", new ConcurrentLinkedQueue<>(items));
    all.put("HashSet", new HashSet<>(items));
    all.put("LinkedHashSet", new LinkedHashSet<>(items));
    all.put("ConcurrentSkipListSet", new ConcurrentSkipListSet<>(items));
    Set<Integer> concurrent = ConcurrentHashMap.newKeySet();
    concurrent.addAll(items);
    all.put("newKeySet", concurrent);
    TreeSet<Integer> reversed = new TreeSet<>(Comparator.reverseOrder());
    reversed.addAll(items);
    all.put("TreeSet", reversed);
    all.put("EnumSet", List.of(EnumSet.of(Status.SHIPPED), EnumSet.noneOf(Status.class)));
    all.put("unmodifiableSortedSet", Collections.unmodifiableSortedSet(reversed));
    all.put("unmodifiableCollection", Collections.unmodifiableCollection(items));
    all.put("synchronizedList", Collections.synchronizedList(new ArrayList<>(items)));
    all.put("synchronizedSet", Collections.synchronizedSet(new LinkedHashSet<>(items)));
    all.put(
        "wrappers and views",
        List.of(
            Collections.emptyList(),
            Collections.emptySet(),
            Collections.singletonList(1),
            Collections.singleton(1),
            Collections.unmodifiableList(new LinkedList<>(items)),
            new ArrayList<>(items).subList(1, 3),
            new HashMap<>(Map.of(1, 2)).keySet(),
            new HashMap<>(Map.of(1, 2)).entrySet()));
  }

  private void addMaps() {
    Map<Long, String> pairs = new LinkedHashMap<>();
    pairs.put(2L, "two");
    pairs.put(1L, "one");
    all.put("LinkedHashMap", pairs);
    all.put("Map.of", List.of(Map.of(), Map.of(7L, "seven"), Collections.singletonMap(null, null)));
    all.put("HashMap", new HashMap<>(pairs));
    all.put("ConcurrentHashMap", new ConcurrentHashMap<>(pairs));
    all.put("ConcurrentSkipListMap", new ConcurrentSkipListMap<>(pairs));
    TreeMap<String, Integer> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    anyCase.putAll(Map.of("a", 1, "B", 2));
    all.put("TreeMap", anyCase);
    all.put("unmodifiableSortedMap", Collections.unmodifiableSortedMap(anyCase));
    all.put("synchronizedMap", Collections.synchronizedMap(pairs));
    all.put("EnumMap", new EnumMap<>(Map.of(Status.SHIPPED, 1)));
    all.put("empty EnumMap", new EnumMap<>(Status.class));
    all.put("entries", List.of(Map.entry(1, 2), new SimpleEntry<>(3, null)));
    Map<String, Object> row = new LinkedCaseInsensitiveMap<>(Locale.ROOT);
    row.put("ID", 1L);
    all.put("JDBC row", row);
    all.put("LinkedMultiValueMap", new LinkedMultiValueMap<>(Map.of("a", List.of(1, 2))));
  }
}

package dev.larder.spring.corpus;

import static dev.larder.spring.corpus.Shelf.filled;
import static dev.larder.spring.corpus.Shelf.with;
import static dev.larder.spring.corpus.Shelf.words;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

final class JdkSpecimens {

  private static final ZonedDateTime TIME =
      ZonedDateTime.parse("2026-10-25T02:30:00.5+01:00[Europe/Paris]");

  private JdkSpecimens() {}

  static void values(Shelf shelf) {
    shelf.add("String", () -> "Война и мир ".repeat(3));
    shelf.add("Long", () -> 1L << 40);
    shelf.add("Double", () -> -0.0);
    shelf.add("BigInteger", () -> BigInteger.TEN.pow(40));
    shelf.add("BigDecimal", () -> new BigDecimal("19.90"));
    shelf.add("UUID", () -> new UUID(7, -7));
    shelf.add("URI", () -> URI.create("https://example.com/a?b#c"));
    shelf.add("Locale", () -> Locale.forLanguageTag("zh-Hant-TW"));
    shelf.add("Currency", () -> Currency.getInstance("CHF"));
    shelf.add("Charset", () -> StandardCharsets.ISO_8859_1);
    shelf.add("Instant", TIME::toInstant);
    shelf.add("LocalDate", () -> LocalDate.of(2026, 2, 28));
    shelf.add("LocalDateTime", () -> LocalDateTime.of(2026, 2, 28, 23, 59));
    shelf.add("OffsetDateTime", TIME::toOffsetDateTime);
    shelf.add("ZonedDateTime", () -> TIME.plusNanos(1));
    shelf.add("Duration", () -> Duration.ofMillis(-1500));
    shelf.add("Period", () -> Period.of(1, 2, 3));
    shelf.add("YearMonth", () -> YearMonth.of(2026, 2));
    shelf.add("DayOfWeek", () -> DayOfWeek.FRIDAY);
    shelf.add("Date", () -> new Date(1_000_000));
    shelf.add("Timestamp", () -> Timestamp.from(TIME.toInstant()));
    shelf.add("Calendar", () -> GregorianCalendar.from(TIME));
    shelf.add("Optional", () -> Optional.of(words()));
    shelf.add("OptionalLong", () -> OptionalLong.of(7));
    shelf.add("BitSet", () -> BitSet.valueOf(new long[] {5, 1}));
    shelf.add("AtomicLong", () -> new AtomicLong(7));
    shelf.add("byte[]", () -> new byte[1000]);
    shelf.add("String[]", () -> words().toArray(String[]::new));
    shelf.add("StringBuilder", () -> new StringBuilder("text"));
    shelf.add("ByteBuffer", () -> ByteBuffer.allocate(100));
    shelf.add("Path", () -> Path.of("reports", "2026.csv"));
    shelf.add("Pattern", () -> Pattern.compile("a+b"));
    shelf.add("MathContext", () -> new MathContext(5));
  }

  static void collections(Shelf shelf) {
    shelf.add("ArrayList", Shelf::words);
    shelf.add("LinkedList", () -> new LinkedList<>(words()));
    shelf.add("List.of", () -> List.copyOf(words()));
    shelf.add("Arrays.asList", () -> Arrays.asList("a", null));
    shelf.add("subList", () -> words().subList(1, 3));
    shelf.add("nCopies", () -> Collections.nCopies(3, "a"));
    shelf.add("emptyList", Collections::emptyList);
    shelf.add("unmodifiableList", () -> Collections.unmodifiableList(words()));
    shelf.add("CopyOnWriteArrayList", () -> new CopyOnWriteArrayList<>(words()));
    shelf.add("ArrayDeque", () -> new ArrayDeque<>(words()));
    shelf.add("PriorityQueue", () -> new PriorityQueue<>(words()));
    shelf.add("HashSet", () -> new HashSet<>(words()));
    shelf.add("LinkedHashSet", () -> new LinkedHashSet<>(words()));
    shelf.add("TreeSet", () -> new TreeSet<>(words()).descendingSet());
    shelf.add("Set.of", () -> Set.of("a"));
    shelf.add("EnumSet", () -> EnumSet.of(DayOfWeek.MONDAY, DayOfWeek.SUNDAY));
    shelf.add("unmodifiableSet of any case", () -> Collections.unmodifiableSet(anyCase().keySet()));
    shelf.add("synchronizedSet of any case", () -> Collections.synchronizedSet(anyCase().keySet()));
    shelf.add("entrySet", () -> filled(new LinkedHashMap<>()).entrySet());
  }

  static void maps(Shelf shelf) {
    shelf.add("HashMap", () -> filled(new HashMap<>()));
    shelf.add("LinkedHashMap", () -> filled(new LinkedHashMap<>()));
    shelf.add("ConcurrentHashMap", () -> filled(new ConcurrentHashMap<>()));
    shelf.add("ConcurrentSkipListMap", () -> filled(new ConcurrentSkipListMap<>()));
    shelf.add("TreeMap of any case", JdkSpecimens::anyCase);
    shelf.add("headMap", () -> anyCase().headMap("g"));
    shelf.add("Map.of", () -> Map.of("a", words()));
    shelf.add("Map.entry", () -> Map.entry("a", 1));
    shelf.add("EnumMap", () -> new EnumMap<>(Map.of(DayOfWeek.MONDAY, "a")));
    shelf.add("IdentityHashMap", () -> filled(new IdentityHashMap<>()));
    shelf.add("Properties", () -> with(new Properties(), all -> all.setProperty("a", "b")));
    shelf.add("unmodifiableMap", () -> Collections.unmodifiableMap(filled(new HashMap<>())));
    shelf.add("unmodifiableMap of any case", () -> Collections.unmodifiableMap(anyCase()));
    shelf.add(
        "unmodifiableMap by identity",
        () -> Collections.unmodifiableMap(new IdentityHashMap<>(Map.of("a", 1))));
    shelf.add(
        "HttpHeaders.map",
        () -> HttpHeaders.of(Map.of("Content-Type", List.of("text/csv")), (k, v) -> true).map());
    shelf.add(
        "partitioningBy",
        () -> words().stream().collect(Collectors.partitioningBy(word -> word.length() > 3)));
  }

  private static TreeMap<String, Integer> anyCase() {
    return filled(new TreeMap<>(String.CASE_INSENSITIVE_ORDER));
  }
}

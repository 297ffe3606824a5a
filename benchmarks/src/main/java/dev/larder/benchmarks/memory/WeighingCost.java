package dev.larder.benchmarks.memory;

import dev.larder.internal.memory.MemoryEstimator;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.springframework.util.LinkedCaseInsensitiveMap;

/** The time that {@code max-memory} takes to weigh a key and a value of a common kind. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+UseG1GC", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 6, time = 400, timeUnit = TimeUnit.MILLISECONDS)
public class WeighingCost {

  record Author(String name, int born) {}

  record Book(long id, String title, Author author, BigDecimal price, List<String> tags) {}

  record Review(Object book, String text) {}

  @Param Kind kind = Kind.STRING;

  private final Long key = 1_000L;
  private Object value = "";

  @Setup
  public void create() {
    value = create(kind);
  }

  @Benchmark
  public long weigh() {
    return MemoryEstimator.estimate(key, value);
  }

  /** The values that are weighed. */
  public enum Kind {
    STRING,
    RECORD,
    RECORDS_100,
    UNMODIFIABLE_RECORDS_100,
    RECORDS_10_000,
    RECORDS_10_000_SHARING_2_000,
    ROWS_2_000
  }

  private static Object create(Kind kind) {
    return switch (kind) {
      case STRING -> "x".repeat(1_000);
      case RECORD -> book(1);
      case RECORDS_100 -> list(100, WeighingCost::book);
      case UNMODIFIABLE_RECORDS_100 -> Collections.unmodifiableList(list(100, WeighingCost::book));
      case RECORDS_10_000 -> list(10_000, WeighingCost::book);
      case RECORDS_10_000_SHARING_2_000 -> reviews(list(2_000, WeighingCost::book));
      case ROWS_2_000 -> list(2_000, WeighingCost::row);
    };
  }

  private static List<Object> list(int size, IntFunction<Object> element) {
    return new ArrayList<>(IntStream.range(0, size).mapToObj(element).toList());
  }

  /** A sample cannot tell how many books there are, so this value is walked twice. */
  private static List<Object> reviews(List<Object> books) {
    Random random = new Random(1);
    return list(10_000, id -> new Review(books.get(random.nextInt(books.size())), "Text " + id));
  }

  private static Book book(int id) {
    List<String> tags = List.of("tag " + id, "shelf " + id, "year " + id);
    Author author = new Author("Author " + id, 1950);
    return new Book(id, "Title " + id, author, BigDecimal.valueOf(999L + id, 2), tags);
  }

  /** A row as {@code JdbcTemplate.queryForList} makes it. */
  private static Map<String, Object> row(int id) {
    Map<String, Object> row = new LinkedCaseInsensitiveMap<>(4);
    row.put("ID", 1_000L + id);
    row.put("NAME", "Name " + id);
    row.put("PRICE", BigDecimal.valueOf(999L + id, 2));
    row.put("BODY", "x".repeat(2_000));
    return row;
  }
}

package dev.larder.spring.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Named.named;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.larder.internal.memory.MemoryEstimator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Large values from real libraries weigh within 15% of what evicting them frees. */
class LibraryValuesTest {

  static Stream<Named<Supplier<Object>>> values() {
    return Stream.of(
        named("JdbcTemplate rows", () -> JdbcRows.page(1)),
        named("JdbcTemplate rows that were iterated", LibraryValuesTest::iteratedRows),
        named("JsonNode of 3,000 objects", LibraryValuesTest::json),
        named("ImmutableMap", () -> ImmutableMap.of(1, new byte[100_000], 2, new byte[100_000])),
        named("ImmutableMap of 20,000", LibraryValuesTest::largeImmutableMap),
        named("protobuf Struct", LibraryValuesTest::struct));
  }

  @ParameterizedTest
  @MethodSource("values")
  void weighsWhatJolMeasures(Supplier<Object> recipe) {
    Object value = recipe.get();
    List<Class<?>> warnings = new ArrayList<>();

    long estimate = MemoryEstimator.estimate(Object.class, value, warnings::add);

    assertThat(estimate).isCloseTo(TrueSize.of(value, recipe.get()).own(), withinPercentage(15));
    assertThat(warnings).isEmpty();
  }

  @Test
  void aCacheOfRowsTakesItsBoundInAHeapOfFourTimesThat(@TempDir Path folder) throws Exception {
    Path output = folder.resolve("output");
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:MarkSweepDeadRatio=0",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                JdbcRows.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(jvm.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      jvm.destroyForcibly();
    }

    List<String> lines = Files.readAllLines(output);
    assertThat(jvm.exitValue()).as("%s", lines).isZero();
    assertThat(Long.parseLong(lines.get(lines.size() - 1)))
        .isCloseTo(JdbcRows.BOUND, withinPercentage(15));
  }

  /** A row keeps the views through which it was read, as when it is written as JSON. */
  private static Object iteratedRows() {
    var rows = JdbcRows.page(2);
    rows.forEach(row -> List.of(row.keySet(), row.values(), row.entrySet()).forEach(List::copyOf));
    return rows;
  }

  private static JsonNode json() {
    List<String> objects = new ArrayList<>();
    for (int i = 0; i < 3_000; i++) {
      objects.add(
          """
          {"id": %d, "name": "Name %d", "tags": ["a", "b"], "body": "%s"}"""
              .formatted(i, i, "b".repeat(500)));
    }
    return JsonMapper.shared().readTree(objects.toString());
  }

  private static Object largeImmutableMap() {
    ImmutableMap.Builder<String, byte[]> map = ImmutableMap.builder();
    for (int i = 0; i < 20_000; i++) {
      map.put("key " + i, new byte[i % 200]);
    }
    return map.build();
  }

  /** Its descriptors, which all messages share, take 160 KB. */
  private static Struct struct() {
    Value text = Value.newBuilder().setStringValue("b".repeat(2_000)).build();
    return Struct.newBuilder().putFields("body", text).build();
  }
}

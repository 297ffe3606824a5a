package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.codec.shop.Shop.Status;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.core.io.ClassPathResource;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;

class StoredValuesTest {

  private final Codec codec = Samples.codec();

  @Test
  void everyKindOfValueComesBackFromAnotherJvmThatPrintsNothingElse() throws Exception {
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Samples.class.getName())
            .redirectErrorStream(true)
            .start();
    String printed = new String(child.getInputStream().readAllBytes(), UTF_8);

    assertThat(child.waitFor()).as(printed).isZero();
    assertHoldsTheSamples(printed.replaceAll("Picked up .*\\R", ""));
  }

  /** The file was written under Spring Framework 6.2. Add lines to it, but never change one. */
  @Test
  void bytesOfFormatOneKeepTheirMeaning() throws Exception {
    assertThat(codec.name() + " " + codec.version()).isEqualTo("kryo 1");
    assertHoldsTheSamples(
        new ClassPathResource("format-1.tsv", getClass()).getContentAsString(UTF_8));
  }

  @Test
  void textIntAndLongStayThreeKeys() throws Exception {
    assertThat(List.<Object>of(copy("7"), copy(7), copy(7L))).containsExactly("7", 7, 7L);
  }

  @Test
  void whatWasReadOnlyStaysSoAndWhatWasNotCanBeChanged() throws Exception {
    for (Collection<Integer> readOnly :
        List.of(
            List.of(1),
            Stream.of(1).toList(),
            Set.of(1),
            Collections.unmodifiableList(new ArrayList<>(List.of(1))))) {
      assertThatThrownBy(copy(readOnly)::clear).isInstanceOf(UnsupportedOperationException.class);
    }
    assertThatThrownBy(copy(Map.of(1, 2))::clear).isInstanceOf(UnsupportedOperationException.class);
    assertThat(copy(new ArrayList<>(List.of(1, 2)).subList(0, 1)).add(3)).isTrue();
    assertThat(copy(Stream.of(1).toList()).contains(null)).isFalse();
  }

  @Test
  void mapsKeepTheirWayOfLookingUp() throws Exception {
    Map<String, Object> samples = Samples.all();
    assertThat(((Map<?, ?>) copy(samples.get("TreeMap"))).get("b")).isEqualTo(2);
    assertThat(((Map<?, ?>) copy(samples.get("JDBC row"))).get("id")).isEqualTo(1L);
    assertThat(copy(new EnumMap<Status, Integer>(Status.class)).put(Status.OPEN, 1)).isNull();
  }

  @Test
  void springDataPagesNeedNoSetting() throws Exception {
    PageRequest request = PageRequest.of(2, 1, Sort.by("title").descending());
    PageImpl<Object> page = new PageImpl<>(List.of(Samples.ORDER), request, 9);

    assertThat(copy(request)).isEqualTo(request).hasSameHashCodeAs(request);
    assertThat((Object) copy(page)).isEqualTo(page);
  }

  @Test
  void manyThreadsShareOneCodec() throws Exception {
    Callable<Long> mismatches =
        () -> {
          long count = 0;
          for (int i = 0; i < 500; i++) {
            Object value = List.of(Thread.currentThread().getName(), i, Samples.ORDER);
            count += value.equals(copy(value)) ? 0 : 1;
          }
          return count;
        };
    ExecutorService threads = Executors.newFixedThreadPool(16);
    try {
      for (Future<Long> result : threads.invokeAll(Collections.nCopies(16, mismatches))) {
        assertThat(result.get()).isZero();
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void aLargeValueDoesNotDisturbTheNext() throws Exception {
    List<List<Integer>> large = IntStream.range(0, 50_000).mapToObj(List::of).toList();

    assertThat(copy(large)).isEqualTo(large);
    assertThat(copy(Samples.ORDER)).isEqualTo(Samples.ORDER);
  }

  private void assertHoldsTheSamples(String lines) throws Exception {
    assertThat(lines.lines()).allMatch(line -> line.matches("[^\t]+\t\\p{XDigit}+"));
    Map<String, String> stored =
        lines.lines().map(line -> line.split("\t")).collect(Collectors.toMap(f -> f[0], f -> f[1]));
    assertThat(stored.keySet()).isEqualTo(Samples.all().keySet());
    for (Map.Entry<String, Object> sample : Samples.all().entrySet()) {
      Object restored = codec.decode(HexFormat.of().parseHex(stored.get(sample.getKey())));
      assertSameValue(sample.getKey(), restored, sample.getValue());
    }
  }

  private static void assertSameValue(String name, Object restored, Object original)
      throws NoSuchMethodException {
    Class<?> type = original.getClass();
    if (Modifier.isPublic(type.getModifiers())) {
      assertThat(restored).as(name).hasSameClassAs(original);
    }
    if (type.isArray()) {
      assertThat(restored).as(name).isEqualTo(original);
      return;
    }
    // The text shows order too, and is all there is to compare of a class without equals.
    assertThat(text(restored)).as(name).isEqualTo(text(original));
    if (type.getMethod("equals", Object.class).getDeclaringClass() != Object.class) {
      assertThat(restored).as(name).isEqualTo(original).hasSameHashCodeAs(original);
    }
  }

  private static String text(Object object) {
    return object.toString().replaceAll("@\\p{XDigit}+", "");
  }

  @SuppressWarnings("unchecked")
  private <T> T copy(T object) throws Exception {
    return (T) codec.decode(codec.encode(object));
  }
}

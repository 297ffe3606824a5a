package dev.larder.spring.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.memory.MemoryEstimator;
import dev.larder.spring.corpus.Corpus;
import dev.larder.spring.corpus.Specimen;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each type of the corpus weighs what JOL measures, or is named in a warning. */
class CorpusWeightsTest {

  /** No public method shows all that these keep alive. */
  private static final Set<String> WARNED_OF =
      Set.of(
          "JDK Pattern",
          "JDK subList",
          "JDK TreeSet",
          "JDK unmodifiableSet of any case",
          "JDK synchronizedSet of any case",
          "Kotlin Regex");

  /** Spare capacity cannot be seen, and in a collection of three it is more than 15%. */
  private static final long SPARE_CAPACITY = 256;

  /** Literals and the like count in each value that holds them. A metamodel must not. */
  private static final long SHARED_TRIFLES = 1_024;

  static List<Specimen> specimens() {
    return Corpus.specimens();
  }

  @ParameterizedTest
  @MethodSource("specimens")
  void weighsWhatJolMeasuresOrWarns(Specimen specimen) {
    Object value = specimen.create();
    List<Class<?>> warnings = new ArrayList<>();

    long estimate = MemoryEstimator.estimate(Object.class, value, warnings::add);

    TrueSize size = TrueSize.of(value, specimen.create());
    long most = Math.min(size.reachable() + SPARE_CAPACITY, size.own() + SHARED_TRIFLES);
    assertThat(estimate).as("%s, %s", specimen, size).isLessThanOrEqualTo(most * 115 / 100);
    if (WARNED_OF.contains(specimen.name())) {
      assertThat(warnings).as("%s", specimen).isNotEmpty();
    } else {
      assertThat(warnings).as("%s", specimen).isEmpty();
      assertThat(estimate)
          .as("%s, %s", specimen, size)
          .isGreaterThanOrEqualTo(size.own() * 85 / 100);
    }
  }
}

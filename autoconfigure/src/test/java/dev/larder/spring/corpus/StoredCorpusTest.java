package dev.larder.spring.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.internal.codec.CheckedCodec;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each specimen is written in another JVM, and comes back right in this one or not at all. */
class StoredCorpusTest {

  /** What the codec refuses to write. It must store every other specimen. */
  private static final Set<String> SKIPPED =
      Set.of(
          "JDK Calendar",
          "JDK StringBuilder",
          "JDK ByteBuffer",
          "JDK Path",
          "JDK Pattern",
          "JDK MathContext",
          "JDK PriorityQueue",
          "JDK IdentityHashMap",
          "JDK Properties",
          "JDK unmodifiableMap by identity",
          "Spring MediaType",
          "Spring Window",
          "Spring projection",
          "Hibernate entity with lazy parts",
          "Hibernate Tuple",
          "Guava ImmutableListMultimap",
          "Guava ImmutableIntArray",
          "Guava HashMultiset",
          "Guava TreeMultiset",
          "Guava ArrayListMultimap",
          "Guava HashBiMap",
          "Guava Lists.transform",
          "Guava MediaType",
          "Commons Fraction",
          "Commons Range",
          "Commons ArrayListValuedHashMap",
          "Commons ListOrderedMap",
          "Commons LRUMap",
          "Commons CaseInsensitiveMap",
          "Commons DualHashBidiMap",
          "Commons HashBag",
          "Commons CircularFifoQueue",
          "Own hook in the subclass",
          "Own Externalizable",
          "Own lambda as a comparator",
          "Own converting record",
          "Own record that converts in place",
          "Own fixed hash of an enum",
          "Own fixed hash of a class",
          "Own hash as a component");

  private static final CheckedCodec CODEC = OtherJvm.codec();

  static List<Specimen> specimens() {
    return Corpus.withOwnTypes();
  }

  @ParameterizedTest
  @MethodSource("specimens")
  void aValueComesBackAlikeOrIsRefusedOnWriting(Specimen specimen) throws Exception {
    byte[] bytes = OtherJvm.bytesOf(specimen).value();

    if (SKIPPED.contains(specimen.name())) {
      assertThat(bytes).isNull();
    } else {
      assertThat(Likeness.difference(specimen, CODEC.decode(bytes))).isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource("specimens")
  void aKeyIsWrittenOnlyIfAnEqualOneWillFindIt(Specimen specimen) throws Exception {
    byte[] bytes = OtherJvm.bytesOf(specimen).key();
    Object key = specimen.create();

    if (SKIPPED.contains(specimen.name()) || !key.equals(specimen.create())) {
      assertThat(bytes).isNull();
    } else {
      assertThat(Likeness.isFoundBy(key, CODEC.decodeKey(bytes))).isTrue();
    }
  }

  /** Only {@code -Dquick} leaves out the Kotlin compiler, and a full run is given the release. */
  @Test
  @EnabledIfSystemProperty(named = "larder.released", matches = ".+")
  void aFullRunIncludesClassesFromTheKotlinCompiler() {
    assertThat(specimens()).extracting(Specimen::name).contains("Own Kotlin object");
  }
}

package dev.larder.spring.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class CorpusTest {

  @Test
  void holdsAtLeast150TypesUnderNamesOfTheirOwn() {
    List<Specimen> specimens = Corpus.specimens();

    assertThat(specimens).extracting(Specimen::name).doesNotHaveDuplicates();
    assertThat(specimens.stream().map(specimen -> specimen.create().getClass()).distinct())
        .hasSizeGreaterThanOrEqualTo(150);
  }
}

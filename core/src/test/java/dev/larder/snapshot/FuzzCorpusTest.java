package dev.larder.snapshot;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.larder.listpack.ListpackFuzzer;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Replays the short inputs with which Jazzer reached new code. The targets hold the checks. */
class FuzzCorpusTest {

  @Test
  void theListpackReaderHoldsUp() throws IOException {
    for (String input : corpus("listpack.corpus")) {
      assertThatCode(() -> ListpackFuzzer.fuzzerTestOneInput(Base64.getDecoder().decode(input)))
          .as(input)
          .doesNotThrowAnyException();
    }
  }

  @Test
  void theSnapshotReaderHoldsUp() throws IOException {
    for (String input : corpus("snapshot.corpus")) {
      assertThatCode(() -> SnapshotFuzzer.fuzzerTestOneInput(Base64.getDecoder().decode(input)))
          .as(input)
          .doesNotThrowAnyException();
    }
  }

  private static List<String> corpus(String name) throws IOException {
    try (InputStream in = FuzzCorpusTest.class.getResourceAsStream(name)) {
      List<String> inputs = new String(in.readAllBytes(), US_ASCII).lines().toList();
      assertThat(inputs).isNotEmpty();
      return inputs;
    }
  }
}

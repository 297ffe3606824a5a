package dev.larder.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Estimates are within 15% of what JOL measures. */
class MemoryAccuracyTest {

  @Test
  void onValuesThatAreReadWhole() {
    assertThat(Specimens.misjudged(Specimens.small())).isEmpty();
  }

  @Test
  @Tag("slow")
  void onValuesThatAreSampled() {
    assertThat(Specimens.misjudged(Specimens.large())).isEmpty();
  }

  static Stream<String> otherLayouts() {
    return Runtime.version().feature() < 25
        ? Stream.of("-XX:-UseCompressedOops")
        : Stream.of("-XX:-UseCompressedOops", "-XX:+UseCompactObjectHeaders");
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("otherLayouts")
  void inAJvmWithAnotherLayout(String layout) throws Exception {
    assertAccurateWith(layout);
  }

  @Test
  @Tag("slow")
  void onEveryViewInAJvmThatOpensTheCollections() throws Exception {
    assertAccurateWith("--add-opens=java.base/java.util=ALL-UNNAMED");
  }

  private static void assertAccurateWith(String option) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classPath = System.getProperty("java.class.path");
    Process jvm =
        new ProcessBuilder(
                java,
                option,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath,
                Specimens.class.getName())
            .redirectErrorStream(true)
            .start();
    List<String> output = jvm.inputReader().lines().toList();

    assertThat(jvm.waitFor()).as("%s", output).isZero();
  }
}

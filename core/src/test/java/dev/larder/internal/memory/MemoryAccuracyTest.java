package dev.larder.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each layout needs a JVM of its own. Only JOL needs the flag that lets it into records. */
class MemoryAccuracyTest {

  private static final String USUAL = "-XX:+UseCompressedOops";

  /**
   * With wide references a list of one takes 144 bytes if copied and 216 if grown, and nothing
   * public tells which. No one figure is within 15% of both.
   */
  private static final long SPARE_CAPACITY = 48;

  static Stream<String> layouts() {
    Stream<String> everywhere = Stream.of(USUAL, "-XX:-UseCompressedOops");
    return Runtime.version().feature() < 25
        ? everywhere
        : Stream.concat(everywhere, Stream.of("-XX:+UseCompactObjectHeaders"));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void estimatesAreWithinFifteenPercentOfJol(String layout) throws Exception {
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                layout,
                "-Xmx512m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-Djol.magicFieldOffset=true",
                "-Djol.skipHotspotSAAttach=true",
                "-Djol.skipDynamicAttach=true",
                "-cp",
                System.getProperty("java.class.path"),
                Specimens.class.getName(),
                // Sampling does not depend on the layout, and JOL is slow on large values.
                layout.equals(USUAL) ? "sampled" : "exact")
            .redirectErrorStream(true)
            .start();
    List<String> output = jvm.inputReader().lines().toList();
    assertThat(jvm.waitFor()).as("%s", output).isZero();

    List<String[]> rows =
        output.stream()
            .filter(line -> line.startsWith("= "))
            .map(line -> line.split(" ", 4))
            .toList();
    assertThat(rows).hasSizeGreaterThan(100);
    assertSoftly(
        softly -> {
          for (String[] row : rows) {
            long measured = Long.parseLong(row[2]);
            long allowed = Math.max(measured * 15 / 100, layout.equals(USUAL) ? 0 : SPARE_CAPACITY);
            softly
                .assertThat(Long.parseLong(row[1]))
                .as(row[3])
                .isCloseTo(measured, within(allowed));
          }
        });
  }
}

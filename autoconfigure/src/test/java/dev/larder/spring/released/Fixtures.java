package dev.larder.spring.released;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds what each release wrote, in a folder named for its commit. As a program, which {@code
 * compatibility/record-fixtures} runs with a release's jars, it writes one kind of fixture.
 */
final class Fixtures {

  /** For {@code @MethodSource}. */
  static final String RELEASES = "dev.larder.spring.released.Fixtures#releases";

  private Fixtures() {}

  static List<Path> releases() throws IOException, URISyntaxException {
    Path first = Path.of(Fixtures.class.getResource("d95b9a6").toURI());
    try (Stream<Path> files = Files.list(first.getParent())) {
      return files.filter(Files::isDirectory).sorted().toList();
    }
  }

  /** Takes the kind of fixture and the release's folder. */
  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[1]);
    Path work = Files.createTempDirectory("fixtures");
    switch (args[0]) {
      case "settings" -> ReleasedSettingsTest.record(folder, work);
      case "redis" -> ReleasedRedisTest.record(folder);
      case "actuator" -> ReleasedActuatorTest.record(folder, work);
      case "files" -> ReleasedFilesTest.record(folder, work);
      default -> throw new IllegalArgumentException("No such kind of fixture: " + args[0]);
    }
  }
}

package dev.larder.spring.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.core.env.StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;

import dev.larder.spring.internal.actuator.LarderEndpointProperties;
import dev.larder.spring.internal.redis.RedisServer;
import dev.larder.spring.internal.settings.LarderSettings;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Settings that a release accepted still start an application, and mean what they meant. */
class ReleasedSettingsTest {
  private static final List<String> FILES =
      List.of("settings.yml", "settings.properties", "settings.env");

  @ParameterizedTest
  @MethodSource(Fixtures.RELEASES)
  void areReadAsTheReleaseReadThem(Path release, @TempDir Path work) throws Exception {
    for (String file : FILES) {
      List<String> recorded = Files.readAllLines(release.resolve(file + ".read"));

      assertThat(read(release.resolve(file), work)).as(file).containsAll(recorded);
    }
  }

  static void record(Path release, Path work) throws Exception {
    for (String file : FILES) {
      Files.write(release.resolve(file + ".read"), read(release.resolve(file), work));
    }
  }

  /** Starts the application with a file of settings, and lists every value that it arrives at. */
  private static List<String> read(Path file, Path work) throws Exception {
    try (RedisServer redis = new RedisServer();
        ConfigurableApplicationContext context =
            configuredBy(file)
                .properties(
                    "work=" + work,
                    "redis.port=" + redis.port,
                    "management.endpoints.web.exposure.include=larder")
                .run()) {
      LarderSettings settings = context.getBean(LarderSettings.class);
      List<String> lines = new ArrayList<>();
      describe("global", settings.global(), lines);
      describe("endpoint", context.getBean(LarderEndpointProperties.class), lines);
      for (String cache : new TreeSet<>(context.getBean(CacheManager.class).getCacheNames())) {
        describe(cache, settings.forCache(cache), lines);
      }
      return lines.stream().map(line -> line.replace(work.toString(), "WORK")).toList();
    }
  }

  private static SpringApplicationBuilder configuredBy(Path file) throws IOException {
    if (!file.toString().endsWith(".env")) {
      return Library.application("spring.config.location=" + file.toUri());
    }
    Map<String, Object> variables = new HashMap<>();
    for (String line : Files.readAllLines(file)) {
      String[] nameAndValue = line.split("=", 2);
      variables.put(nameAndValue[0], nameAndValue[1]);
    }
    StandardEnvironment environment = new StandardEnvironment();
    String name = SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
    environment
        .getPropertySources()
        .replace(name, new SystemEnvironmentPropertySource(name, variables));
    return Library.application().environment(environment);
  }

  private static void describe(String name, Object value, List<String> lines)
      throws ReflectiveOperationException {
    if (!(value instanceof Record)) {
      lines.add(name + " = " + value);
      return;
    }
    for (RecordComponent component : value.getClass().getRecordComponents()) {
      describe(name + "." + component.getName(), component.getAccessor().invoke(value), lines);
    }
  }
}

package dev.larder.spring.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.mock.env.MockEnvironment;

/** Settings as an application gets them: through Boot's own loaders. */
final class Typed {

  private Typed() {}

  static PropertySource<?> yaml(String text) {
    return yaml(text.getBytes(UTF_8));
  }

  static PropertySource<?> yaml(byte[] bytes) {
    return load(new YamlPropertySourceLoader(), "application.yml", bytes);
  }

  static PropertySource<?> properties(String... lines) {
    return properties(String.join("\n", lines).getBytes(UTF_8));
  }

  static PropertySource<?> properties(byte[] bytes) {
    return load(new PropertiesPropertySourceLoader(), "application.properties", bytes);
  }

  static PropertySource<?> variables(String... assignments) {
    Map<String, Object> variables = new LinkedHashMap<>();
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      variables.put(parts[0], parts[1]);
    }
    return new SystemEnvironmentPropertySource("systemEnvironment", variables);
  }

  /** The sources come in order of precedence. */
  static ConfigurableEnvironment environment(PropertySource<?>... sources) {
    MockEnvironment environment = new MockEnvironment();
    List.of(sources).forEach(environment.getPropertySources()::addLast);
    ConfigurationPropertySources.attach(environment);
    return environment;
  }

  static LarderSettings read(PropertySource<?>... sources) {
    return LarderSettings.from(environment(sources));
  }

  /** Reads and checks the settings as start-up does, for an application with these caches. */
  static LarderSettings start(List<String> caches, PropertySource<?>... sources) {
    LarderSettings settings = read(sources);
    settings.check(caches);
    return settings;
  }

  private static PropertySource<?> load(PropertySourceLoader loader, String name, byte[] bytes) {
    try {
      return loader.load(name, new ByteArrayResource(bytes, name)).get(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package dev.larder.spring.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.springframework.core.io.ClassPathResource;

/** The manual and the IDE metadata list exactly the settings that there are. */
class ReferenceTest {

  private static List<String> matches(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static String manual() throws IOException {
    return Files.readString(Path.of("../docs/reference/settings.md"));
  }

  @Test
  void theManualHasARowForEachSetting() throws IOException {
    List<String> settings = new ArrayList<>();
    Setting.PER_CACHE.forEach(setting -> settings.add(setting.name()));
    Setting.GLOBAL.forEach(setting -> settings.add("larder." + setting.name()));
    String reference = manual().substring(0, manual().indexOf("## Writing values"));
    assertThat(matches("(?m)^\\| `((?!management|spring)[a-z.-]+)` \\|", reference))
        .containsExactlyInAnyOrderElementsOf(settings);
  }

  @Test
  void theManualHasARowForEachEndpointSetting() throws IOException {
    assertThat(
            matches(
                "\"name\": \"(management\\.endpoint\\.larder\\.(?!access|cache)[^\"]+)\"",
                metadata()))
        .isNotEmpty()
        .allSatisfy(name -> assertThat(manual()).contains("| `" + name + "` |"));
  }

  @Test
  void theMetadataDescribesEachSetting() throws IOException {
    List<String> settings = new ArrayList<>(Setting.fixedKeys());
    settings.add("larder.caches");
    assertThat(
            matches(
                "\"name\": \"(larder\\.[^\"]+)\",\\s+\"type\": \"[^\"]+\",\\s+\"description\"",
                metadata()))
        .containsExactlyInAnyOrderElementsOf(settings);
  }

  @Test
  void theTypeThatIdesCompleteACacheFromHasEachSetting() {
    assertThat(
            Arrays.stream(CacheSettings.class.getRecordComponents())
                .map(RecordComponent::getName)
                .map(Property::normalize))
        .containsExactlyElementsOf(
            Setting.PER_CACHE.stream().map(Setting::name).map(Property::normalize).toList());
  }

  private static String metadata() throws IOException {
    return new ClassPathResource("META-INF/spring-configuration-metadata.json")
        .getContentAsString(UTF_8);
  }
}

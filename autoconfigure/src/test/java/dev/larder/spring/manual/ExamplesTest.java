package dev.larder.spring.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.manual.ManualPage.Example;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.mock.env.MockEnvironment;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * No example in the manual goes unchecked.
 *
 * <p>A Java example must stand in the source of a test, where it is compiled and run. Layout and
 * comments may differ, {@code { ... }} stands for any body, and the parts between blank lines may
 * lie apart in one file. So to add an example, write it in a test first, as a rule in this package.
 */
class ExamplesTest {
  private static final Pattern STRING_OR_FILLER =
      Pattern.compile("(\"(?:\\\\.|[^\"\\\\\\n])*+\")|//[^\\n]*|(?s:/\\*.*?\\*/)|\\s+");

  private static List<Example> examples(String... languages) {
    List<Example> examples =
        ManualPage.all().stream()
            .flatMap(page -> page.examples().stream())
            .filter(
                example -> languages.length == 0 || List.of(languages).contains(example.language()))
            .toList();
    assertThat(examples).isNotEmpty();
    return examples;
  }

  @Test
  void noExampleEscapesUnderAnotherLanguage() {
    List<String> checked = List.of("java", "yaml", "xml", "gradle", "hex");
    List<String> commandsAndOutput = List.of("sh", "console", "text", "json");
    assertThat(examples())
        .filteredOn(example -> !checked.contains(example.language()))
        .filteredOn(example -> !commandsAndOutput.contains(example.language()))
        .isEmpty();
  }

  @Test
  void everyJavaExampleStandsInATest() {
    List<String> tests =
        ManualPage.files().stream()
            .filter(
                file -> file.toString().replace('\\', '/').matches(".*/src/test/java/.*\\.java"))
            .map(file -> bare(ManualPage.read(file)))
            .toList();
    assertThat(examples("java"))
        .filteredOn(example -> !standsIn(tests, example.code()))
        .as("examples that no test holds")
        .isEmpty();
  }

  @Test
  void aJavaExampleThatDiffersFromItsTestIsNoticed() {
    List<String> tests = List.of(bare("int a() { return b(\"x y\"); }\n// c();"), bare("d();"));
    assertThat(standsIn(tests, "int a() { ... }\n\nb(\n  \"x y\"); // a remark")).isTrue();
    assertThat(standsIn(tests, "b(\"xy\");")).isFalse();
    assertThat(standsIn(tests, "c();")).isFalse();
    assertThat(standsIn(tests, "int a() { ... }\n\nd();")).isFalse();
  }

  @Test
  void everyYamlExampleBinds() throws IOException {
    Predicate<String> known = knownProperties();
    assertThat(examples("yaml")).allSatisfy(example -> bind(example.code(), known));
  }

  @Test
  void aMistakeInYamlIsNoticed() throws IOException {
    Predicate<String> known = knownProperties();
    assertThat(
            List.of(
                "larder.caches.books.tll: 1m",
                "larder.caches.books.cluster: shared",
                "lardr.defaults.ttl: 1m",
                "management.endpoint.larder.show-key: always",
                "{kind: Pod, spec: {env: [{name: LARDER_DEFAULTS_TTL, value: soon}]}}"))
        .allSatisfy(yaml -> assertThat(catchThrowable(() -> bind(yaml, known))).isNotNull());
  }

  @Test
  void theDependencyIsThisVersionOfTheStarter() {
    String pom = ManualPage.read(ManualPage.ROOT.resolve("pom.xml"));
    String version = pom.replaceFirst("(?s).*?<version>(.*?)</version>.*", "$1");
    assertThat(examples("xml", "gradle"))
        .extracting(example -> example.code().replaceAll("</\\w+>\\s*<\\w+>", ":"))
        .allMatch(code -> code.contains("dev.larder:larder-spring-boot-starter:" + version));
  }

  private static boolean standsIn(List<String> tests, String example) {
    List<String> parts =
        Stream.of(example.replace("{ ... }", "{").split("\\n\\n(?=\\S)"))
            .map(ExamplesTest::bare)
            .toList();
    return tests.stream().anyMatch(test -> parts.stream().allMatch(test::contains));
  }

  /** Returns the code without comments, and without white space outside its strings. */
  private static String bare(String code) {
    return STRING_OR_FILLER.matcher(code).replaceAll("$1");
  }

  /** Reads Larder's settings as start-up does, and looks the others up as an IDE does. */
  private static void bind(String yaml, Predicate<String> known) {
    EnumerablePropertySource<?> source = ExampleApp.settings(yaml);
    MockEnvironment environment = new MockEnvironment();
    environment.getPropertySources().addLast(source);
    ConfigurationPropertySources.attach(environment);
    LarderSettings.from(environment).check(List.of());
    assertThat(source.getPropertyNames())
        .isNotEmpty()
        .filteredOn(name -> !name.matches("larder\\..*|LARDER_.*"))
        .allMatch(known, "is a property of Boot's or of Larder's endpoints");
  }

  private static Predicate<String> knownProperties() throws IOException {
    Set<String> names = new HashSet<>();
    List<String> maps = new ArrayList<>();
    String metadata = "classpath*:META-INF/spring-configuration-metadata.json";
    for (Resource file : new PathMatchingResourcePatternResolver().getResources(metadata)) {
      for (JsonNode property :
          JsonMapper.shared().readTree(file.getContentAsByteArray()).path("properties")) {
        String name = property.get("name").asString();
        names.add(name);
        if (property.path("type").asString().startsWith("java.util.Map")) {
          maps.add(name + ".");
        }
      }
    }
    return name -> names.contains(name) || maps.stream().anyMatch(name::startsWith);
  }
}

package dev.larder.spring.manual;

import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.util.function.ThrowingSupplier;

/** The README or a page under {@code docs}, with its path from the project's root. */
record ManualPage(String name, String text) {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final Pattern FENCE = Pattern.compile("(?ms)^ *```(\\w*)\\n(.*?)^ *```$");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)$");
  private static final Pattern LINK = Pattern.compile("]\\(([^)\\s]+)\\)");

  /** A fenced block. */
  record Example(String page, String language, String code) {
    @Override
    public String toString() {
      return page + ":\n" + code;
    }
  }

  static ManualPage named(String name) {
    return new ManualPage(name, read(ROOT.resolve(name)));
  }

  static List<ManualPage> all() {
    return files().stream()
        .map(file -> ROOT.relativize(file).toString().replace('\\', '/'))
        .filter(name -> name.matches("README\\.md|docs/.*\\.md"))
        .map(ManualPage::named)
        .toList();
  }

  /** Returns the project's files, without what builds and tools leave among them. */
  static List<Path> files() {
    List<Path> files = new ArrayList<>();
    var collector =
        new SimpleFileVisitor<Path>() {
          @Override
          public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
            boolean passOver =
                ROOT.relativize(folder)
                    .toString()
                    .matches("(.*[/\\\\])?(target|build|\\.(?!ci).+)");
            return passOver ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            files.add(file);
            return FileVisitResult.CONTINUE;
          }
        };
    ThrowingSupplier.of(() -> Files.walkFileTree(ROOT, collector)).get();
    return files;
  }

  static String read(Path file) {
    return ThrowingSupplier.of(() -> Files.readString(file)).get().replace("\r\n", "\n");
  }

  List<Example> examples() {
    return FENCE
        .matcher(text)
        .results()
        .map(fence -> new Example(name, fence.group(1), fence.group(2).stripIndent()))
        .toList();
  }

  List<String> links() {
    return inProse(LINK).toList();
  }

  /** Returns the anchors that GitHub makes of the headings. */
  List<String> anchors() {
    return inProse(HEADING)
        .map(
            heading ->
                heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
        .toList();
  }

  private Stream<String> inProse(Pattern pattern) {
    return pattern
        .matcher(FENCE.matcher(text).replaceAll(""))
        .results()
        .map(found -> found.group(1));
  }
}

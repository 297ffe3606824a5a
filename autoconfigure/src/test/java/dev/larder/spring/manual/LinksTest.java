package dev.larder.spring.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Every link in the manual leads somewhere, and so does every page that the code names. */
class LinksTest {
  private static final Pattern PAGE_IN_CODE = Pattern.compile("\\bdocs/[\\w/-]+\\.md(#[\\w-]+)?");

  private final List<ManualPage> pages = ManualPage.all();

  @Test
  void everyLinkAndAnchorResolves() {
    List<String> broken = new ArrayList<>();
    for (ManualPage page : pages) {
      page.links().stream()
          .filter(link -> !link.startsWith("https://") && !resolves(page.name(), link))
          .forEach(link -> broken.add(page.name() + " -> " + link));
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void everyPageThatTheCodeNamesExists() {
    List<String> named =
        ManualPage.files().stream()
            .filter(
                file ->
                    file.getFileName()
                        .toString()
                        .matches(".*\\.(java|kt|lua|xml|yml|json|html|js)|[a-z-]+"))
            .map(ManualPage::read)
            .filter(text -> text.contains("docs/"))
            .flatMap(text -> PAGE_IN_CODE.matcher(text).results().map(MatchResult::group))
            .toList();
    assertThat(named).isNotEmpty().allMatch(link -> resolves("README.md", link));
  }

  @Test
  void everyPageIsListedInAReadme() {
    List<Path> listed =
        pages.stream()
            .filter(page -> page.name().endsWith("README.md"))
            .flatMap(page -> page.links().stream().map(link -> target(page.name(), link)))
            .toList();
    assertThat(listed).containsAll(pages.stream().map(page -> target(page.name(), "")).toList());
  }

  @Test
  void aMissingFileOrAnchorIsNoticed() {
    assertThat(resolves("docs/expiry.md", "../README.md#limits")).isTrue();
    assertThat(resolves("docs/expiry.md", "#refresh")).isTrue();
    assertThat(resolves("docs/expiry.md", "#limits")).isFalse();
    assertThat(resolves("docs/expiry.md", "README.md")).isFalse();
  }

  private static Path target(String from, String link) {
    String file = link.split("#", 2)[0];
    Path page = ManualPage.ROOT.resolve(from);
    return file.isEmpty() ? page : page.resolveSibling(file).normalize();
  }

  private static boolean resolves(String from, String link) {
    Path target = target(from, link);
    String[] parts = link.split("#", 2);
    return Files.exists(target)
        && (parts.length == 1 || ManualPage.named(target.toString()).anchors().contains(parts[1]));
  }
}

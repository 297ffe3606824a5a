package dev.larder.spring.internal.actuator;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.core.io.ClassPathResource;
import org.springframework.web.util.HtmlUtils;

/** The dashboard's files, joined into one page that needs no other request to show. */
final class DashboardPage {
  private static final String FOLDER = "dev/larder/spring/internal/actuator/dashboard/";

  /** They share one scope, and the last starts the page. */
  private static final List<String> SCRIPTS =
      List.of(
          "dom",
          "format",
          "api",
          "address",
          "connection",
          "traffic",
          "overview",
          "curve",
          "detail",
          "stills",
          "entries",
          "explanation",
          "actions",
          "resize",
          "main");

  private final String template;

  DashboardPage() {
    String style = read("style.css");
    String script =
        SCRIPTS.stream()
            .map(name -> read(name + ".js"))
            .collect(Collectors.joining("\n", "'use strict';\n", ""));
    // Should a key ever become markup, the browser still runs nothing and calls no other host.
    String policy =
        "default-src 'none'; connect-src 'self'; img-src data:; base-uri 'none'"
            + ("; style-src " + hash(style))
            + ("; script-src " + hash(script));
    template =
        read("page.html")
            .replace("{{policy}}", policy)
            .replace("{{style}}", style)
            .replace("{{script}}", script);
  }

  /** Returns the page, with these settings for its script as data attributes of the body. */
  String render(Map<String, String> settings) {
    String attributes =
        settings.entrySet().stream()
            .map(e -> "data-" + e.getKey() + "=\"" + HtmlUtils.htmlEscape(e.getValue()) + "\"")
            .collect(Collectors.joining(" "));
    return template.replace("{{settings}}", attributes);
  }

  private static String read(String file) {
    try {
      // A browser hashes a script with its line ends as LF, whatever Git made of them.
      return new ClassPathResource(FOLDER + file, DashboardPage.class.getClassLoader())
          .getContentAsString(StandardCharsets.UTF_8)
          .replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String hash(String source) {
    try {
      byte[] digest =
          MessageDigest.getInstance("SHA-256").digest(source.getBytes(StandardCharsets.UTF_8));
      return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This JVM lacks SHA-256", e);
    }
  }

  /** Keeps the files in an ahead-of-time build. */
  static final class Hints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
      hints.resources().registerPattern(FOLDER + "*");
    }
  }
}

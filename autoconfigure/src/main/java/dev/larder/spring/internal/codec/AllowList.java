package dev.larder.spring.internal.codec;

import java.util.Collection;
import java.util.List;
import java.util.Set;

/** The packages, with their subpackages, whose classes may be taken apart and instantiated. */
final class AllowList {

  static final String PROPERTY = "larder.serialization.allowed-packages";

  /**
   * Allowed without a setting, but not their subpackages: the pages and sort orders of repository
   * methods, and what is to Kotlin as {@code java.lang} and {@code java.util} are to Java.
   */
  private static final Set<String> STANDARD =
      Set.of(
          "org.springframework.data.domain",
          "kotlin",
          "kotlin.collections",
          "kotlin.collections.builders");

  private final List<String> packages;

  AllowList(Collection<String> packages) {
    this.packages = List.copyOf(packages);
  }

  /** Decides by name alone, so that a class that is not allowed is not even loaded. */
  boolean allows(String className) {
    String own = packageOf(className);
    return STANDARD.contains(own)
        || packages.stream().anyMatch(root -> own.equals(root) || own.startsWith(root + "."));
  }

  static String packageOf(String className) {
    return className.substring(0, Math.max(0, className.lastIndexOf('.')));
  }
}

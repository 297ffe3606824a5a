package dev.larder.spring.internal.codec;

import java.util.Collection;
import java.util.List;

/** The packages, with their subpackages, whose classes may be taken apart and instantiated. */
final class AllowList {

  static final String PROPERTY = "larder.serialization.allowed-packages";

  /** Pages, page requests and sort orders: the keys and results of repository methods. */
  private static final String SPRING_DATA = "org.springframework.data.domain";

  private final List<String> packages;

  AllowList(Collection<String> packages) {
    this.packages = List.copyOf(packages);
  }

  /** Decides by name alone, so that a class that is not allowed is not even loaded. */
  boolean allows(String className) {
    String own = className.substring(0, Math.max(0, className.lastIndexOf('.')));
    return own.equals(SPRING_DATA)
        || packages.stream().anyMatch(root -> own.equals(root) || own.startsWith(root + "."));
  }
}

package dev.larder.spring.internal.codec;

import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;

/** The packages, with their subpackages, whose classes may be taken apart and instantiated. */
final class AllowList {

  static final String PROPERTY = "larder.serialization.allowed-packages";

  /** Pages, page requests and sort orders: the keys and results of repository methods. */
  private static final String SPRING_DATA = "org.springframework.data.domain";

  private static final Pattern PACKAGE =
      Pattern.compile(
          "\\p{javaJavaIdentifierStart}\\p{javaJavaIdentifierPart}*"
              + "(\\.\\p{javaJavaIdentifierStart}\\p{javaJavaIdentifierPart}*)*");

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

  /** Returns the package that an entry of the setting names. A trailing {@code .*} is dropped. */
  static String parse(String entry) {
    String name = entry.strip().replaceFirst("\\.\\*{0,2}$", "");
    if (!PACKAGE.matcher(name).matches()) {
      throw new InvalidConfigurationPropertyValueException(
          PROPERTY,
          entry,
          "Each entry must name one package, such as com.example.model. Subpackages are included.");
    }
    if ((name + ".").startsWith("java.")) {
      throw new InvalidConfigurationPropertyValueException(
          PROPERTY,
          entry,
          "The JDK's value types are always allowed, and its other classes cannot be stored."
              + " Remove this entry.");
    }
    return name;
  }
}

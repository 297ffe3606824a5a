package dev.larder.spring.corpus;

import java.util.List;
import java.util.stream.Stream;

/** The kinds of object that applications cache, from the libraries that they use. */
public final class Corpus {

  /** What an application that caches all of them has to allow. */
  public static final List<String> PACKAGES =
      List.of(
          "dev.larder.spring.corpus",
          "org.springframework",
          "org.hibernate",
          "tools.jackson",
          "com.google",
          "org.apache.commons",
          "kotlin");

  private Corpus() {}

  /** Returns every specimen. Names are unique, and start with the library's. */
  public static List<Specimen> specimens() {
    return Stream.of(
            Shelf.of("JDK", JdkSpecimens::values),
            Shelf.of("JDK", JdkSpecimens::collections),
            Shelf.of("JDK", JdkSpecimens::maps),
            Shelf.of("Spring", SpringSpecimens::framework),
            Shelf.of("Spring", SpringSpecimens::data),
            Shelf.of("Hibernate", HibernateSpecimens::stock),
            Shelf.of("Jackson", LibrarySpecimens::jackson),
            Shelf.of("Guava", GoogleSpecimens::guava),
            Shelf.of("protobuf", GoogleSpecimens::protobuf),
            Shelf.of("Commons", LibrarySpecimens::commons),
            Shelf.of("Kotlin", LibrarySpecimens::kotlin))
        .flatMap(List::stream)
        .toList();
  }

  /** Returns every specimen, and an application's own classes that are hard to store. */
  public static List<Specimen> withOwnTypes() {
    return Stream.of(
            specimens(),
            Shelf.of("Own", OwnSpecimens::java),
            Shelf.of("Own Kotlin", OwnSpecimens::kotlin))
        .flatMap(List::stream)
        .toList();
  }

  /** Returns a new object of the specimen with this name. */
  public static Object create(String name) {
    return withOwnTypes().stream()
        .filter(specimen -> specimen.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("No specimen is called " + name))
        .create();
  }
}

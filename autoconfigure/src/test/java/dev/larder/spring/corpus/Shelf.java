package dev.larder.spring.corpus;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/** Collects the specimens of one library, whose name leads theirs. */
final class Shelf {

  private final String library;
  private final List<Specimen> specimens = new ArrayList<>();

  private Shelf(String library) {
    this.library = library;
  }

  static List<Specimen> of(String library, Consumer<Shelf> stock) {
    Shelf shelf = new Shelf(library);
    stock.accept(shelf);
    return shelf.specimens;
  }

  void add(String name, Callable<Object> recipe) {
    specimens.add(new Specimen(library + " " + name, recipe));
  }

  static List<String> words() {
    return new ArrayList<>(List.of("pear", "Apple", "fig"));
  }

  static <M extends Map<String, Integer>> M filled(M map) {
    words().forEach(word -> map.put(word, word.length()));
    return map;
  }

  static <T> T with(T object, Consumer<T> change) {
    change.accept(object);
    return object;
  }
}

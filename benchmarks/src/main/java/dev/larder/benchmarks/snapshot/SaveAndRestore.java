package dev.larder.benchmarks.snapshot;

import dev.larder.Larder;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.springframework.util.FileSystemUtils;

/**
 * Times a save and a restore of small records under {@code Long} keys, through a real application
 * and a real file, in turns with Java serialization of the same {@code LinkedHashMap}. Both sync
 * their file, and both read it from the page cache. Give it {@code -Xms2g -Xmx2g}.
 */
public final class SaveAndRestore {

  private static final int BUFFER = 64 << 10;

  private record Round(double saveMillis, double restoreMillis, long bytes) {}

  private SaveAndRestore() {}

  public static void main(String[] args) throws Exception {
    Path directory = Files.createTempDirectory("larder-snapshot-benchmark");
    try {
      measure(directory, 100_000, 5);
      report(100_000, measure(directory, 100_000, 9));
      report(1_000_000, measure(directory, 1_000_000, 5));
    } finally {
      FileSystemUtils.deleteRecursively(directory);
    }
  }

  private static Map<String, List<Round>> measure(Path directory, int entries, int rounds)
      throws IOException, ClassNotFoundException {
    List<Round> larder = new ArrayList<>();
    List<Round> java = new ArrayList<>();
    for (int i = 0; i < rounds; i++) {
      larder.add(larder(directory.resolve("larder"), entries));
      java.add(java(directory.resolve("map.ser"), entries));
    }
    return Map.of("Larder", larder, "Java", java);
  }

  private static Round larder(Path directory, int entries) throws IOException {
    FileSystemUtils.deleteRecursively(directory);
    double save;
    try (Application application = new Application(directory, entries, null)) {
      fill(application.books(), entries);
      long start = settle();
      application.save();
      save = millisSince(start);
    }
    Path snapshot = directory.resolve("books.snapshot");
    long bytes = Files.size(snapshot);
    // An application that found the file would restore it during start-up, before the clock runs.
    Path hidden = Files.move(snapshot, directory.resolve("hidden"));
    try (Application application = new Application(directory, entries, null)) {
      Files.move(hidden, snapshot);
      long start = settle();
      Larder<Long, Book> books = application.books();
      double restore = millisSince(start);
      check(books.size() == entries && Book.of(7).equals(books.peek(7L)));
      books.clear(); // spares the run a second save
      return new Round(save, restore, bytes);
    }
  }

  private static Round java(Path file, int entries) throws IOException, ClassNotFoundException {
    double save = saveMap(file, entries);
    long start = settle();
    try (var in =
        new ObjectInputStream(new BufferedInputStream(Files.newInputStream(file), BUFFER))) {
      Map<?, ?> books = (Map<?, ?>) in.readObject();
      double restore = millisSince(start);
      check(books.size() == entries && Book.of(7).equals(books.get(7L)));
      return new Round(save, restore, Files.size(file));
    }
  }

  private static double saveMap(Path file, int entries) throws IOException {
    Map<Long, Book> books = new LinkedHashMap<>();
    for (long id = 0; id < entries; id++) {
      books.put(id, Book.of(id));
    }
    Files.deleteIfExists(file);
    long start = settle();
    try (var target = new FileOutputStream(file.toFile());
        var out = new ObjectOutputStream(new BufferedOutputStream(target, BUFFER))) {
      out.writeObject(books);
      out.flush();
      target.getFD().sync();
    }
    return millisSince(start);
  }

  static void fill(Larder<Long, Book> books, int entries) {
    for (long id = 0; id < entries; id++) {
      books.get(id, Book::of);
    }
  }

  private static void report(int entries, Map<String, List<Round>> results) {
    System.out.printf("%n%,d entries, in ms: median (fastest to slowest)%n", entries);
    for (String name : List.of("Larder", "Java")) {
      List<Round> rounds = results.getOrDefault(name, List.of());
      System.out.printf(
          "%-7s save %-22s restore %-22s file %.1f MB%n",
          name,
          spread(rounds, Round::saveMillis),
          spread(rounds, Round::restoreMillis),
          rounds.get(0).bytes() / 1e6);
    }
  }

  private static String spread(List<Round> rounds, ToDoubleFunction<Round> figure) {
    return spread(rounds.stream().mapToDouble(figure).toArray());
  }

  static String spread(double[] figures) {
    double[] sorted = Arrays.stream(figures).sorted().toArray();
    return "%.1f (%.1f to %.1f)"
        .formatted(sorted[sorted.length / 2], sorted[0], sorted[sorted.length - 1]);
  }

  /** Collects the garbage of the set-up, and returns the time. */
  static long settle() {
    System.gc();
    return System.nanoTime();
  }

  static double millisSince(long start) {
    return (System.nanoTime() - start) / 1e6;
  }

  static void check(boolean whole) {
    if (!whole) {
      throw new IllegalStateException("Entries were lost");
    }
  }
}

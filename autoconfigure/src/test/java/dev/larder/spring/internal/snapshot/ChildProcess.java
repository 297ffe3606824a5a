package dev.larder.spring.internal.snapshot;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;

/** What the tests run in a JVM of its own. It tells of its progress on standard output. */
final class ChildProcess {
  static final int KEYS = 500;
  static final int UNTOUCHED = 3000;
  static final String TAG_SCHEME = "by last digits";

  private ChildProcess() {}

  public static void main(String[] args) throws IOException {
    Path directory = Path.of(args[1]);
    AppRun instance =
        new AppRun(directory, Host.system(), new HookedCodec(), null, "snapshot.interval=1ms");
    instance.tagScheme = TAG_SCHEME;
    switch (args[0]) {
      case "churn" -> churn(instance, Long.parseLong(args[2]));
      case "fill-disk" -> fillDisk(instance, directory.resolve("books.snapshot"));
      default -> {
        instance.books();
        System.out.println("> saved " + instance.save());
      }
    }
  }

  /**
   * Changes keys without end while the interval saves without pause. A value is the number of the
   * step that wrote it, and each change is announced once it has returned.
   */
  private static void churn(AppRun instance, long firstStep) {
    for (int i = 0; i < UNTOUCHED; i++) {
      instance.books().get("untouched " + i, key -> "x".repeat(100));
    }
    instance.cache("cleared");
    System.out.println("> saved " + instance.save());
    Random random = new Random(firstStep);
    // The stream fails once the parent has gone.
    for (long step = firstStep; !System.out.checkError(); step++) {
      String name = random.nextBoolean() ? "books" : "cleared";
      Engine<Object, Object> cache = instance.cache(name);
      String key = "key" + random.nextInt(KEYS);
      String value = Long.toString(step);
      int choice = random.nextInt(4000);
      if (choice == 0 && name.equals("cleared")) {
        cache.clear();
        key = "*";
      } else if (choice < 200) {
        cache.remove(key);
      } else if (choice < 400) {
        cache.access().write(key, value, null, Tags.of(List.of(tagOf(key))));
      } else if (choice < 440) {
        key = tagOf(key);
        cache.access().removeTagged(Tags.of(List.of(key)));
      } else {
        cache.access().beginRefill(key).complete(value, null, Tags.of(List.of(tagOf(key))));
        continue;
      }
      System.out.println("> " + name + " " + key + " " + step + " .");
    }
  }

  /** Five keys share a tag. */
  static String tagOf(String key) {
    return "tag" + Integer.parseInt(key.substring("key".length())) % 100;
  }

  /** Runs under a limit on the size of files, which fails writes as a full disk does. */
  private static void fillDisk(AppRun instance, Path snapshot) throws IOException {
    instance.books().get("large", key -> "x".repeat(1 << 20));
    System.out.println("> saved " + instance.save() + ", kept " + Files.exists(snapshot));
    System.out.println("> " + instance.problem());
    instance.books().remove("x".repeat(1 << 20));
    System.out.println("> kept " + Files.exists(snapshot));
    System.out.println("> " + instance.problem());
  }
}

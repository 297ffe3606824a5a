package dev.larder.compatibility;

import static dev.larder.compatibility.Checks.check;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.devtools.restart.Restarter;
import org.springframework.boot.devtools.restart.classloader.RestartClassLoader;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;

/** DevTools restarts: each is warm, and leaves no thread, file lock or class loader behind. */
@SpringBootApplication
@EnableCaching
class Application {
  private static final int RESTARTS = 3;

  /** DevTools runs this once for each restart, in a new class loader. */
  public static void main(String[] args) {
    ConfigurableApplicationContext context = SpringApplication.run(Application.class, args);
    try {
      List<Reference<ClassLoader>> loaders = loaders();
      int restarts = loaders.size();
      ClassLoader loader = Application.class.getClassLoader();
      check(loader instanceof RestartClassLoader, "DevTools is active");
      loaders.add(new WeakReference<>(loader));

      // Only a run that got the directory's lock could have saved its book.
      for (int id = 0; id <= restarts; id++) {
        check(
            Checks.isHit(context, id) == id < restarts, "exactly the earlier runs' books are warm");
      }
      if (restarts < RESTARTS) {
        Restarter.getInstance().restart();
        return;
      }
      Checks.eventually(
          () -> collected(loaders.subList(1, restarts)), "old class loaders are collected");
      context.close();
      Checks.eventually(() -> Checks.larderThreads() == 0, "Larder's threads end");
      System.exit(0);
    } catch (AssertionError | RuntimeException e) {
      e.printStackTrace();
      System.exit(1);
    }
  }

  @SuppressWarnings("unchecked")
  private static List<Reference<ClassLoader>> loaders() {
    return (List<Reference<ClassLoader>>)
        Restarter.getInstance().getOrAddAttribute("loaders", CopyOnWriteArrayList::new);
  }

  private static boolean collected(List<Reference<ClassLoader>> loaders) {
    System.gc();
    return loaders.stream().allMatch(loader -> loader.refersTo(null));
  }
}

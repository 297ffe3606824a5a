package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import dev.larder.spring.internal.codec.CodecProvider;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;

/**
 * A rolling deploy and its rollback, with release d95b9a6 in a second JVM on the same directory.
 */
@EnabledIfSystemProperty(named = "larder.released", matches = ".+")
class ReleasedNeighbourTest extends SnapshotScenario {

  @BeforeEach
  void useTheDefaultCodec() {
    codec = CodecProvider.standard(getClass().getClassLoader(), List.of()).get();
    setClock(Instant.now());
  }

  @Test
  void whenTheReleaseSavesAndThenLeaves() throws IOException {
    try (SecondJvm released = startRelease()) {
      List.of("a", "b", "c", "d").forEach(key -> released.ask("put " + key));
      released.ask("save");
      AppRun today = start();

      released.ask("evict a");
      assertThat(today.watch().books().keys()).containsExactly("d", "c", "b");

      // The release leaves this repeat out of its log.
      today.books().get("a", key -> "loaded");
      released.ask("evict a");
      assertThat(today.watch().books().peek("a")).isNull();

      // Its last save still has "b", and deletes the log of "c" before anyone has read it.
      today.books().remove("b");
      released.ask("evict c");
      released.ask("stop");
      assertThat(today.watch().books().keys()).containsExactly("d");

      assertThat(keysAfterKilling(today)).containsExactly("d");
    }
  }

  @Test
  void whenTodaysSavesAndThenLeaves() throws IOException {
    start().put("a", "b", "c", "d").stop();
    AppRun today = start();
    try (SecondJvm released = startRelease()) {
      assertThat(released.ask("get a")).as("It cannot read format 2").isEqualTo("null");
      released.ask("load a");
      released.ask("load e");
      released.ask("evict b");
      today.books().remove("a");
      today.save();
      advanceMinutes(1);
      today.stop();

      released.ask("save");

      assertThat(released.ask("get a")).isEqualTo("null");
      released.ask("stop");
    }
    assertThat(start().books().keys()).containsExactly("e");
  }

  @Test
  void anEvictionByTagRemovesWhatTheReleaseHasSavedOrStillHolds() throws IOException {
    tagScheme = "by author";
    try (SecondJvm released = startRelease()) {
      released.ask("load emma");
      released.ask("save");
      AppRun today = start();
      assertThat(today.books().keys()).containsExactly("emma");

      assertThat(today.evictTags("austen").books().keys()).isEmpty();

      // The release reads no running process's log, and saves the entry again.
      released.ask("save");
      assertThat(keysAfterKilling(today)).isEmpty();

      released.ask("save");
      assertThat(released.ask("get emma")).isEqualTo("null");
      released.ask("stop");
    }
    assertThat(start().books().keys()).isEmpty();
  }

  @Test
  void aRollbackDoesNotRestoreItsOwnSnapshotPastAnEvictionByTag() throws IOException {
    tagScheme = "by author";
    try (SecondJvm released = startRelease()) {
      released.ask("load emma");
      released.ask("stop");
    }
    AppRun today = start();
    assertThat(today.books().keys()).containsExactly("emma");
    today.evictTags("austen").close();

    try (SecondJvm released = startRelease()) {
      assertThat(released.ask("get emma")).isEqualTo("null");
    }
  }

  private SecondJvm startRelease() throws IOException {
    String jars = System.getProperty("larder.released") + File.separator + "*" + File.pathSeparator;
    List<String> options =
        List.of(
            "-Xmx128m",
            "-Dlarder.snapshot.directory=" + directory,
            "-Dlarder.caches.books.persistent=true");
    SecondJvm released = new SecondJvm(SecondJvm.command(options, jars, ObedientApplication.class));
    assertThat(Path.of(released.next())).startsWith(Path.of(System.getProperty("larder.released")));
    return released;
  }

  /** Says which jar it runs, and then does what each line of its input says. */
  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  @ImportAutoConfiguration({
    LarderAutoConfiguration.class,
    CodecAutoConfiguration.class,
    SnapshotAutoConfiguration.class
  })
  static class ObedientApplication {
    public static void main(String[] args) throws Exception {
      var context = new AnnotationConfigApplicationContext(ObedientApplication.class);
      Cache books = context.getBean(CacheManager.class).getCache("books");
      Object snapshots = context.getBean("larderSnapshots");
      Method save = snapshots.getClass().getDeclaredMethod("saveNow");
      save.setAccessible(true);
      var jar = snapshots.getClass().getProtectionDomain().getCodeSource().getLocation();
      System.out.println("> " + Path.of(jar.toURI()));
      BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
      for (String line = input.readLine(); line != null; line = input.readLine()) {
        String[] words = line.split(" ");
        Object answer = "done";
        switch (words[0]) {
          case "get" -> answer = books.get(words[1], String.class);
          case "put" -> books.put(words[1], "old " + words[1]);
          case "load" -> books.get(words[1], () -> "old " + words[1]);
          case "evict" -> books.evict(words[1]);
          case "save" -> save.invoke(snapshots);
          default -> context.close();
        }
        System.out.println("> " + answer);
      }
    }
  }
}

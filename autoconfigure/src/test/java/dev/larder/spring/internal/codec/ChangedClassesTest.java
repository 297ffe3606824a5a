package dev.larder.spring.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.larder.snapshot.Codec;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compiles an application twice, as before and after a deploy. */
class ChangedClassesTest {

  private static final String BEFORE =
      """
      package app;
      import java.util.*;
      public class Values implements java.util.function.Supplier<Map<String, Object>> {
        public Map<String, Object> get() {
          Map<String, Object> all = new HashMap<>();
          for (Object value : List.of(
              new Added(1), new Removed(1, 2), new Renamed(1), new Retyped(1), new Swapped(1, 2),
              new Elements(List.of("a")), new PlainAdded(), new MadeTransient(), new Child(),
              Reordered.A, Shortened.A, new Outer(List.of(new Added(1))), new Gone(),
              new Wallet(new Coin()), new Stricter(-1), new MadeAbstract(), new Tidied())) {
            all.put(value.getClass().getSimpleName(), value);
          }
          return all;
        }
      }
      record Added(int a) {}
      record Removed(int a, int b) {}
      record Renamed(int a) {}
      record Retyped(int a) {}
      record Swapped(int a, int b) {}
      record Elements(List<String> a) {}
      class PlainAdded { int a; }
      class MadeTransient { int a; }
      class Base { int a; }
      class Child extends Base {}
      enum Reordered { A, B }
      enum Shortened { A, B }
      record Outer(List<Added> a) {}
      record Gone() {}
      interface Money {}
      record Coin() implements Money {}
      record Wallet(Money a) {}
      record Stricter(int a) {}
      class MadeAbstract {}
      class Tidied { int a = 1; String b = "two"; }
      """;

  private static final String AFTER =
      """
      package app;
      import java.util.*;
      record Added(int a, int b) {}
      record Removed(int a) {}
      record Renamed(int b) {}
      record Retyped(long a) {}
      record Swapped(int b, int a) {}
      record Elements(List<Long> a) {}
      class PlainAdded { int a; String b; }
      class MadeTransient { transient int a; }
      class Base { int a; int b; }
      class Child extends Base {}
      enum Reordered { B, A }
      enum Shortened { B }
      record Outer(List<Added> a) {}
      interface Money {}
      record Coin() {}
      record Wallet(Money a) {}
      record Stricter(int a) {
        Stricter { if (a < 0) throw new IllegalArgumentException("secret " + a); }
      }
      abstract class MadeAbstract {}
      class Tidied {
        static int count;
        private String b;
        private int a;
        public String toString() { return a + b; }
      }
      """;

  @TempDir static Path directory;
  private static Map<?, ?> values;
  private static Codec before;
  private static Codec after;

  @BeforeAll
  static void deployTwice() throws Exception {
    compile("before", BEFORE);
    compile("after", AFTER);
    ClassLoader first = loader("before");
    values = values(first);
    before = codec(first);
    after = codec(loader("after"));
  }

  @ParameterizedTest
  @CsvSource({
    "Added, app.Added has changed",
    "Removed, app.Removed has changed",
    "Renamed, app.Renamed has changed",
    "Retyped, app.Retyped has changed",
    "Swapped, app.Swapped has changed",
    "Elements, app.Elements has changed",
    "PlainAdded, app.PlainAdded has changed",
    "MadeTransient, app.MadeTransient has changed",
    "MadeAbstract, app.MadeAbstract has changed",
    "Child, app.Child has changed",
    "Reordered, app.Reordered has changed",
    "Shortened, app.Shortened has changed",
    "Outer, app.Added has changed",
    "Gone, app.Gone no longer exists",
    "Wallet, app.Coin is no longer a app.Money",
    "Stricter, app.Stricter threw java.lang.IllegalArgumentException on being rebuilt"
  })
  void aChangedClassIsRefusedByName(String type, String reason) throws Exception {
    byte[] bytes = before.encode(values.get(type));

    assertThat(before.decode(bytes)).hasSameClassAs(values.get(type));
    assertThatThrownBy(() -> after.decode(bytes))
        .hasMessageStartingWith(reason)
        .hasMessageNotContaining("secret");
  }

  @Test
  void newMethodsStaticsAndAnotherOrderOfPlainFieldsAreNoChange() throws Exception {
    assertThat(after.decode(before.encode(values.get("Tidied")))).hasToString("1two");
  }

  @Test
  void aDroppedCodecHoldsNoClassLoader() throws Exception {
    WeakReference<ClassLoader> loader = useAndDrop();

    await()
        .until(
            () -> {
              System.gc();
              return loader.get() == null;
            });
  }

  private static WeakReference<ClassLoader> useAndDrop() throws Exception {
    try (URLClassLoader loader = loader("before")) {
      Codec codec = codec(loader);
      for (Object value : values(loader).values()) {
        assertThat(codec.decode(codec.encode(value)).getClass().getClassLoader()).isSameAs(loader);
      }
      return new WeakReference<>(loader);
    }
  }

  private static void compile(String name, String source) throws IOException {
    Path file = Files.createDirectory(directory.resolve(name)).resolve("Values.java");
    Files.writeString(file, source);
    String folder = file.getParent().toString();
    String[] arguments = {"-proc:none", "-cp", folder, "-d", folder, file.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();
  }

  private static URLClassLoader loader(String name) throws IOException {
    return new URLClassLoader(new URL[] {directory.resolve(name).toUri().toURL()});
  }

  private static Map<?, ?> values(ClassLoader loader) throws ReflectiveOperationException {
    Object supplier = loader.loadClass("app.Values").getConstructor().newInstance();
    return (Map<?, ?>) ((Supplier<?>) supplier).get();
  }

  private static Codec codec(ClassLoader loader) {
    return CodecProvider.standard(loader, List.of("app")).get();
  }
}

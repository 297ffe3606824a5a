package dev.larder.spring.corpus;

import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.codec.CodecProvider;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;

/** Loads the default codec of the released jars beside today's, over the same libraries. */
final class ReleasedCodec extends URLClassLoader {

  /** The directory of the released jars, or null if the build was not given one. */
  static final String JARS = System.getProperty("larder.released");

  private static final String PACKAGE = CodecProvider.class.getPackageName();

  private ReleasedCodec(URL[] jars) {
    super(jars, ReleasedCodec.class.getClassLoader());
  }

  /** Prints the lines of {@code released.tsv}: a specimen's name and the release's bytes. */
  public static void main(String[] args) throws Exception {
    Codec released = load();
    for (Specimen specimen : ReleasedCorpusTest.stableSpecimens()) {
      byte[] bytes = OtherJvm.attempt(() -> released.encode(OtherJvm.used(specimen)));
      if (bytes != null) {
        System.out.println(specimen + "\t" + HexFormat.of().formatHex(bytes));
      }
    }
  }

  static Codec load() throws Exception {
    List<URL> jars = new ArrayList<>();
    for (File jar : new File(JARS).listFiles((directory, name) -> name.endsWith(".jar"))) {
      jars.add(jar.toURI().toURL());
    }
    ClassLoader released = new ReleasedCodec(jars.toArray(URL[]::new));
    Class<?> type = released.loadClass(CodecProvider.class.getName());
    Object provider =
        type.getMethod("standard", ClassLoader.class, Collection.class)
            .invoke(null, released.getParent(), Corpus.PACKAGES);
    return (Codec) type.getMethod("get").invoke(provider);
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith(PACKAGE) && !name.startsWith("com.esotericsoftware.")) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    return loaded != null ? loaded : findClass(name);
  }
}

package dev.larder.spring.corpus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.codec.CodecProvider;
import java.io.FileOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Writes every specimen in a JVM of its own, where enums and classes have other hash codes. */
final class OtherJvm {

  /** The bytes of one specimen, each null if the codec refused it. */
  record Written(byte[] value, byte[] key, byte[] released) implements Serializable {}

  private static Map<String, Written> written;

  private OtherJvm() {}

  static CheckedCodec codec() {
    return CodecProvider.standard(OtherJvm.class.getClassLoader(), Corpus.PACKAGES).get();
  }

  static synchronized Written bytesOf(Specimen specimen) throws Exception {
    if (written == null) {
      written = run();
    }
    return written.get(specimen.name());
  }

  /** Returns the result, or null if the codec refuses. */
  static <T> T attempt(Callable<T> call) {
    try {
      return call.call();
    } catch (Exception refused) {
      return null;
    }
  }

  public static void main(String[] args) throws Exception {
    CheckedCodec codec = codec();
    Codec released = ReleasedCodec.JARS == null ? null : ReleasedCodec.load();
    Map<String, Written> all = new HashMap<>();
    for (Specimen specimen : Corpus.withOwnTypes()) {
      all.put(
          specimen.name(),
          new Written(
              attempt(() -> codec.encode(used(specimen))),
              codec.encodeKey(used(specimen)),
              released == null ? null : attempt(() -> released.encode(used(specimen)))));
    }
    try (ObjectOutputStream out = new ObjectOutputStream(new FileOutputStream(args[0]))) {
      out.writeObject(all);
    }
  }

  /** Returns the object as a cache holds a key: with any hash code that it remembers filled in. */
  static Object used(Specimen specimen) {
    Object object = specimen.create();
    new HashSet<>().add(object);
    return object;
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Written> run() throws Exception {
    Path file = Files.createTempFile("corpus", ".bin");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    // Identity hashes come from a counter, as two JVMs may otherwise draw the same ones.
    command.addAll(List.of("-XX:+UnlockExperimentalVMOptions", "-XX:hashCode=3"));
    if (ReleasedCodec.JARS != null) {
      command.add("-Dlarder.released=" + ReleasedCodec.JARS);
    }
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(OtherJvm.class.getName(), file.toString()));
    try {
      Process child = new ProcessBuilder(command).redirectErrorStream(true).start();
      String printed = new String(child.getInputStream().readAllBytes(), UTF_8);
      assertThat(child.waitFor()).as(printed).isZero();
      try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(file))) {
        return (Map<String, Written>) in.readObject();
      }
    } finally {
      Files.delete(file);
    }
  }
}

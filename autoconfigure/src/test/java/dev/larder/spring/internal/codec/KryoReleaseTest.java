package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.snapshot.Codec;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.OverridingClassLoader;

@ExtendWith(OutputCaptureExtension.class)
class KryoReleaseTest {

  @Test
  void kryoIsNotLoadedUntilACodecIsAskedFor() throws Exception {
    ClassPath classPath = new ClassPath(KryoRelease.PINNED, true);

    Object provider = classPath.provider();
    assertThat(classPath.kryoClasses).isEmpty();

    assertThat(codecOf(provider).version()).isEqualTo("1");
    assertThat(classPath.kryoClasses).isNotEmpty();
  }

  @Test
  void anotherReleaseWorksUnderAVersionOfItsOwn(CapturedOutput log) throws Exception {
    Codec codec = codecOf(new ClassPath("5.9.9", true).provider());

    assertThat(codec.version()).isEqualTo("1+kryo-5.9.9");
    assertThat(codec.decode(codec.encode(7L))).isEqualTo(7L);
    assertThat(log.getAll())
        .containsOnlyOnce("built for Kryo 5.7.1, but the application's is 5.9.9");
  }

  @Test
  void aReleaseThatDoesNotFitStoresNothingAndStopsNothing(CapturedOutput log) throws Exception {
    Codec codec = codecOf(new ClassPath("4.0.3", false).provider());

    assertThat(codec.version()).isEqualTo("1+kryo-4.0.3-unusable");
    assertThatThrownBy(() -> codec.encode(7L)).hasMessageContaining("this Kryo (4.0.3)");
    assertThat(log).contains("Caches start cold", "Use com.esotericsoftware:kryo:5.7.1");
  }

  private static Codec codecOf(Object provider) throws ReflectiveOperationException {
    return (Codec) provider.getClass().getMethod("get").invoke(provider);
  }

  /** Loads the codec's package anew, beside a Kryo that reports this version. */
  private static final class ClassPath extends OverridingClassLoader {

    final List<String> kryoClasses = new ArrayList<>();
    private final String version;
    private final boolean fits;

    ClassPath(String version, boolean fits) {
      super(KryoReleaseTest.class.getClassLoader());
      this.version = version;
      this.fits = fits;
    }

    Object provider() throws ReflectiveOperationException {
      return loadClass(CodecProvider.class.getName())
          .getMethod("standard", ClassLoader.class, Collection.class)
          .invoke(null, this, List.of());
    }

    @Override
    protected boolean isEligibleForOverriding(String name) {
      return name.startsWith(CodecProvider.class.getPackageName());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (name.startsWith("com.esotericsoftware.")) {
        kryoClasses.add(name);
        if (!fits) {
          throw new ClassNotFoundException(name);
        }
      }
      return super.loadClass(name, resolve);
    }

    @Override
    public InputStream getResourceAsStream(String name) {
      return name.equals(KryoRelease.PROPERTIES)
          ? new ByteArrayInputStream(("version=" + version).getBytes(UTF_8))
          : super.getResourceAsStream(name);
    }
  }
}

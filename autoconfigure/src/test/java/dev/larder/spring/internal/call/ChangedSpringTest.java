package dev.larder.spring.internal.call;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.OverridingClassLoader;
import org.springframework.util.ClassUtils;

/** Runs an application on a Spring in which a method that Larder overrides has another name. */
@ExtendWith(OutputCaptureExtension.class)
class ChangedSpringTest {

  /** Runs in the changed Spring's class loader. */
  public static class Visit implements Supplier<List<String>> {
    @Override
    public List<String> get() {
      List<String> seen = new ArrayList<>();
      Apps.annotated()
          .withBean(InstallingTest.Counter.class)
          .run(
              context -> {
                InstallingTest.Counter counter = context.getBean(InstallingTest.Counter.class);
                seen.add(counter.count("key") + " and " + counter.count("key"));
                seen.addAll(Apps.methods(context, "counts"));
              });
      return seen;
    }
  }

  @Test
  @SuppressWarnings("unchecked")
  void shortcutTurnsItselfOffWithOneLogLine(CapturedOutput output) throws Exception {
    ClassLoader changed = new Renaming();
    ClassLoader original = ClassUtils.overrideThreadContextClassLoader(changed);
    List<String> seen;
    try {
      Object visit = changed.loadClass(Visit.class.getName()).getConstructor().newInstance();
      seen = ((Supplier<List<String>>) visit).get();
    } finally {
      Thread.currentThread().setContextClassLoader(original);
    }

    assertThat(seen)
        .containsExactly(
            "1 and 1",
            "InstallingTest.Counter.count(String): This version of Spring has changed a method"
                + " that direct hits need.");
    assertThat(output.getAll())
        .containsOnlyOnce("Direct hits are off")
        .contains("CacheOperationContext.getGeneratedKey");
  }

  private static final class Renaming extends OverridingClassLoader {
    Renaming() {
      super(ChangedSpringTest.class.getClassLoader());
    }

    @Override
    protected boolean isEligibleForOverriding(String name) {
      return name.startsWith("org.springframework.") || name.startsWith("dev.larder.spring.");
    }

    @Override
    protected byte[] transformIfNecessary(String name, byte[] bytes) {
      // A name of the same length leaves the class file valid.
      return name.startsWith("org.springframework.cache.")
          ? new String(bytes, ISO_8859_1)
              .replace("getGeneratedKey", "getKeyFromAbove")
              .getBytes(ISO_8859_1)
          : bytes;
    }
  }
}

package dev.larder.spring.internal.codec;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.util.ReflectionUtils;

/** What the default codec reflects on, apart from the application's own keys and values. */
final class CodecRuntimeHints implements RuntimeHintsRegistrar {

  @Override
  public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
    hints
        .reflection()
        .registerField(
            Objects.requireNonNull(ReflectionUtils.findField(SimpleKey.class, "params")));
  }
}

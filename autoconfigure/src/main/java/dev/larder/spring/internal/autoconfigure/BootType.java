package dev.larder.spring.internal.autoconfigure;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.util.ClassUtils;

/**
 * A caching type that Boot 4 moved, and which is therefore reached by name.
 *
 * @param names its names in Boot 4 and 3.5
 */
public record BootType(List<String> names) {
  public static final BootType METER_BINDER_PROVIDER = metrics("CacheMeterBinderProvider");
  public static final BootType METRICS_REGISTRAR = metrics("CacheMetricsRegistrar");
  static final BootType MANAGER_CUSTOMIZER = autoconfigure("CacheManagerCustomizer");
  static final BootType PROPERTIES = autoconfigure("CacheProperties");

  static BootType autoconfigure(String name) {
    return new BootType(
        List.of(
            "org.springframework.boot.cache.autoconfigure." + name,
            "org.springframework.boot.autoconfigure.cache." + name));
  }

  private static BootType metrics(String name) {
    return new BootType(
        List.of(
            "org.springframework.boot.cache.metrics." + name,
            "org.springframework.boot.actuate.metrics.cache." + name));
  }

  /** Returns the type, if the application has it under either name. */
  public Optional<Class<?>> find(@Nullable ClassLoader loader) {
    return names.stream()
        .filter(name -> ClassUtils.isPresent(name, loader))
        .findFirst()
        .map(name -> ClassUtils.resolveClassName(name, loader));
  }

  static final class Hints implements RuntimeHintsRegistrar {
    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
      for (BootType type : List.of(MANAGER_CUSTOMIZER, METER_BINDER_PROVIDER)) {
        type.find(loader)
            .ifPresent(
                found ->
                    hints.reflection().registerType(found, MemberCategory.INVOKE_PUBLIC_METHODS));
      }
      METER_BINDER_PROVIDER.find(loader).ifPresent(hints.proxies()::registerJdkProxy);
    }
  }
}

package dev.larder.spring;

import dev.larder.Larder;

/**
 * A bean that adjusts each cache as it is made, for what the properties cannot say.
 *
 * <pre>{@code
 * @Bean
 * LarderCustomizer smallReports() {
 *   return (name, builder) -> {
 *     if (name.startsWith("report-")) {
 *       builder.maxEntries(50);
 *     }
 *   };
 * }
 * }</pre>
 *
 * <p>Customizers run in {@code @Order}, after the properties are applied, so they have the last
 * word. One may run for several caches at once.
 */
@FunctionalInterface
public interface LarderCustomizer {

  /** Adjusts the builder of the cache with this name. Leave building it to Larder. */
  void customize(String name, Larder.Builder<Object, Object> builder);
}

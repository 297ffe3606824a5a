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
 *
 * <p>Snapshots, Redis and the checks at start-up know the properties only. So set the TTL of a
 * persistent or clustered cache there, and do not make such a cache close its values.
 */
@FunctionalInterface
public interface LarderCustomizer {

  /** Adjusts the builder of the cache with this name. Leave building it to Larder. */
  void customize(String name, Larder.Builder<Object, Object> builder);
}

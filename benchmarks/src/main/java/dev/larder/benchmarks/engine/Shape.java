package dev.larder.benchmarks.engine;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How skewed the traffic is, and whether entries have a TTL. */
public enum Shape {
  USUAL(0.99, Duration.ofHours(1)),
  /** Caffeine reads the clock at every hit of an entry with a TTL, so this is kinder to it. */
  NO_TTL(0.99, null),
  FLATTER(0.9, Duration.ofHours(1));

  final double exponent;
  final @Nullable Duration ttl;

  Shape(double exponent, @Nullable Duration ttl) {
    this.exponent = exponent;
    this.ttl = ttl;
  }
}

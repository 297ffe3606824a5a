package dev.larder.spring.internal.cache;

import java.time.Duration;

/** An entry's TTL. One that ends at a fixed time shrinks while the entry waits for a commit. */
@FunctionalInterface
public interface Lifetime {

  /** Returns the TTL of an entry that is stored now. */
  Duration fromNow();
}

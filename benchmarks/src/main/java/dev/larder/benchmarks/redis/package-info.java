/** Clustered caches beside Spring's {@code RedisCacheManager}, on a real Redis over loopback. */
@NullMarked
package dev.larder.benchmarks.redis;

import org.jspecify.annotations.NullMarked;

/** What a whole call to a {@code @Cacheable} method costs. */
@NullMarked
package dev.larder.benchmarks.proxy;

import org.jspecify.annotations.NullMarked;

/** What the benchmarks share: the caches under test and generated traffic. */
@NullMarked
package dev.larder.benchmarks;

import org.jspecify.annotations.NullMarked;

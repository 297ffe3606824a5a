/** Saving and restoring a persistent cache, beside Java serialization. */
@NullMarked
package dev.larder.benchmarks.snapshot;

import org.jspecify.annotations.NullMarked;

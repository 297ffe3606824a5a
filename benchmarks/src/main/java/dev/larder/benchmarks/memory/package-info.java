/** What the memory estimate adds to a write. */
@NullMarked
package dev.larder.benchmarks.memory;

import org.jspecify.annotations.NullMarked;

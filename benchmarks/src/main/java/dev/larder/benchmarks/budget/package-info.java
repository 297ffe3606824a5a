/** How well a memory budget is divided, what sharing it costs, and whether the heap holds it. */
@NullMarked
package dev.larder.benchmarks.budget;

import org.jspecify.annotations.NullMarked;

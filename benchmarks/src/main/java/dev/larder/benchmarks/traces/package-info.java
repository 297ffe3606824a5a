/** Hit ratios on recorded and generated traffic. */
@NullMarked
package dev.larder.benchmarks.traces;

import org.jspecify.annotations.NullMarked;

/** Measures how close the size advice comes to the truth. */
@NullMarked
package dev.larder.benchmarks.advice;

import org.jspecify.annotations.NullMarked;

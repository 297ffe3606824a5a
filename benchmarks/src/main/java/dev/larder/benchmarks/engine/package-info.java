/** Throughput, latency and heap of the cache engine, through Spring's interface. */
@NullMarked
package dev.larder.benchmarks.engine;

import org.jspecify.annotations.NullMarked;

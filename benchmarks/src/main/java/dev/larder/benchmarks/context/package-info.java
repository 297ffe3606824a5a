/** What starting, scraping and closing an application's caches costs. */
@NullMarked
package dev.larder.benchmarks.context;

import org.jspecify.annotations.NullMarked;

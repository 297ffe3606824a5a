/**
 * What follows a miss: serving stale values, and fetching a value under a claim on its key, whether
 * the caller does so itself, shares a load with others, or queues a prefetch.
 */
@NullMarked
package dev.larder.internal.load;

import org.jspecify.annotations.NullMarked;

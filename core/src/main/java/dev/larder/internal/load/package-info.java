/**
 * What follows a miss: serving stale values, and fetching a value under a claim on its key, whether
 * the caller does so itself, shares a load with others, queues a prefetch or starts a refresh. Also
 * what callers get when that fails or takes too long.
 */
@NullMarked
package dev.larder.internal.load;

import org.jspecify.annotations.NullMarked;

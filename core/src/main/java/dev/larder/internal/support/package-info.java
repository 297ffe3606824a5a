/** What the engine needs that is not about caching: time, threads, waiting and logging. */
@NullMarked
package dev.larder.internal.support;

import org.jspecify.annotations.NullMarked;

/**
 * Adapts the engine to Spring's cache abstraction. Start at {@link
 * dev.larder.spring.internal.cache.CacheAdapter}.
 */
@NullMarked
package dev.larder.spring.internal.cache;

import org.jspecify.annotations.NullMarked;

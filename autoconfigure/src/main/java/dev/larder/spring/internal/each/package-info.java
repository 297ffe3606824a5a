/**
 * The annotations for many ids: {@link dev.larder.spring.CacheableEach} and {@link
 * dev.larder.spring.CacheEvictEach}. Start at {@link dev.larder.spring.internal.each.EachAdvice}.
 *
 * <p>This package knows of methods: their ids, keys and results. What follows a miss is the same as
 * for one key, and is in {@link dev.larder.spring.internal.cache.BatchMiss}.
 */
@NullMarked
package dev.larder.spring.internal.each;

import org.jspecify.annotations.NullMarked;

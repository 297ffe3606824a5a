/**
 * The {@link dev.larder.spring.CacheTtl} annotation. Start at {@link
 * dev.larder.spring.internal.ttl.MethodTtl}, which gives each call the {@link
 * dev.larder.spring.internal.cache.EntryRules} that the cache asks when it stores the result.
 */
@NullMarked
package dev.larder.spring.internal.ttl;

import org.jspecify.annotations.NullMarked;

/**
 * The annotations for tags. {@link dev.larder.spring.internal.tags.MethodTags} works out the tags
 * of what a call stores, and {@link dev.larder.spring.internal.tags.MethodEviction} those that it
 * evicts.
 */
@NullMarked
package dev.larder.spring.internal.tags;

import org.jspecify.annotations.NullMarked;

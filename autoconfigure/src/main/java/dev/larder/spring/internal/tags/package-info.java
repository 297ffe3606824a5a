/**
 * The annotations for tags. {@link dev.larder.spring.internal.tags.MethodTags} works out the tags
 * of what a call stores.
 */
@NullMarked
package dev.larder.spring.internal.tags;

import org.jspecify.annotations.NullMarked;

/** Makes Larder the cache provider, unless the application has chosen another. */
@NullMarked
package dev.larder.spring.internal.autoconfigure;

import org.jspecify.annotations.NullMarked;

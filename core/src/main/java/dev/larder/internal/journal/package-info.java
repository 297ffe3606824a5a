/** What a cache remembers and tells for an operator's sake. Nothing in the cache depends on it. */
@NullMarked
package dev.larder.internal.journal;

import org.jspecify.annotations.NullMarked;

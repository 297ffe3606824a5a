/** A bounded, concurrent cache. Start at {@link dev.larder.Larder}. */
@NullMarked
package dev.larder;

import org.jspecify.annotations.NullMarked;

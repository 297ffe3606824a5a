/** Redis's packed list format. Start at {@link dev.larder.listpack.Listpack}. */
@NullMarked
package dev.larder.listpack;

import org.jspecify.annotations.NullMarked;

/** Leases, which keep a value from being disposed of while it is in use, and the evicter. */
@NullMarked
package dev.larder.internal.lease;

import org.jspecify.annotations.NullMarked;

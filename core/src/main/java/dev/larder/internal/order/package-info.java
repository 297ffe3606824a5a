/** The linked list, the weighted order on top of it, and the policies. None is thread-safe. */
@NullMarked
package dev.larder.internal.order;

import org.jspecify.annotations.NullMarked;

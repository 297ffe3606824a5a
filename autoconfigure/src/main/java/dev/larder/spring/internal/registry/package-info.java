/** An application's caches, and the seam by which features join them. */
@NullMarked
package dev.larder.spring.internal.registry;

import org.jspecify.annotations.NullMarked;

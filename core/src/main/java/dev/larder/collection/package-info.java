/** The cache's own list and recency order, as collections for one thread. */
@NullMarked
package dev.larder.collection;

import org.jspecify.annotations.NullMarked;

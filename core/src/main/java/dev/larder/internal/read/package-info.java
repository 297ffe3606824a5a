/**
 * The path of a hit, which takes no lock, and the log through which the order hears of it later.
 */
@NullMarked
package dev.larder.internal.read;

import org.jspecify.annotations.NullMarked;

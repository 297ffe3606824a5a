/** Estimates the heap that a key and its value take, for caches bounded by memory. */
@NullMarked
package dev.larder.internal.memory;

import org.jspecify.annotations.NullMarked;

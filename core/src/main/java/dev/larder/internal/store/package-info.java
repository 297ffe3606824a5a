/**
 * Adding and removing entries under the cache's lock, and what must keep in step with that: claims,
 * pins, deadlines, disposals and listeners.
 */
@NullMarked
package dev.larder.internal.store;

import org.jspecify.annotations.NullMarked;

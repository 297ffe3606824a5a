/**
 * Saves persistent caches and restores them. Start at {@code PersistentCache}, which says why a
 * changed key never comes back.
 */
@NullMarked
package dev.larder.spring.internal.snapshot;

import org.jspecify.annotations.NullMarked;

/**
 * What the background reload of an annotated method runs on: its threads, the context that they are
 * given, and the repeating of a call. Nothing here knows of caches.
 */
@NullMarked
package dev.larder.spring.internal.reload;

import org.jspecify.annotations.NullMarked;

/** What Larder's own modules share. Nothing here or below is API: it changes without notice. */
@NullMarked
package dev.larder.internal;

import org.jspecify.annotations.NullMarked;

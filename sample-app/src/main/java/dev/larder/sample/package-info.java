/** A book catalogue that shows Larder at work. Its caches are tuned in application.yml. */
@NullMarked
package dev.larder.sample;

import org.jspecify.annotations.NullMarked;

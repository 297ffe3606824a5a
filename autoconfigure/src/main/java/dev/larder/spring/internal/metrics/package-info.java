/** Micrometer meters and observations for every cache. */
@NullMarked
package dev.larder.spring.internal.metrics;

import org.jspecify.annotations.NullMarked;

/** Larder as a Spring cache provider. */
@NullMarked
package dev.larder.spring;

import org.jspecify.annotations.NullMarked;

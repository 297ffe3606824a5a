/** The {@code larder} and {@code larderui} endpoints, and the health component. */
@NullMarked
package dev.larder.spring.internal.actuator;

import org.jspecify.annotations.NullMarked;

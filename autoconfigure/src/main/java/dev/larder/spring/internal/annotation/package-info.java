/**
 * What Larder's annotations share: where they are found, and how their SpEL is checked, evaluated
 * and kept in a native image.
 */
@NullMarked
package dev.larder.spring.internal.annotation;

import org.jspecify.annotations.NullMarked;

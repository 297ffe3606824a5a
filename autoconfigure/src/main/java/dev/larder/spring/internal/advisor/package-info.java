/** Puts the advice of Larder's own annotations where Spring's cache advice is in a proxy. */
@NullMarked
package dev.larder.spring.internal.advisor;

import org.jspecify.annotations.NullMarked;

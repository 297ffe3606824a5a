/** Reads and checks the {@code larder.*} properties. */
@NullMarked
package dev.larder.spring.internal.settings;

import org.jspecify.annotations.NullMarked;

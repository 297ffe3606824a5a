/** Estimates, from live traffic, the hit ratio that a cache would have at other sizes. */
@NullMarked
package dev.larder.internal.advice;

import org.jspecify.annotations.NullMarked;

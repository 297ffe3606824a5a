/**
 * Takes Larder's place in a call to an annotated method. Start at {@link
 * dev.larder.spring.internal.call.LarderInterceptor}.
 *
 * <p>Where that cannot replace Spring's interceptor, {@link
 * dev.larder.spring.internal.call.FillResolver} does the part of its work that a resolver can.
 */
@NullMarked
package dev.larder.spring.internal.call;

import org.jspecify.annotations.NullMarked;

/**
 * Evaluates the common forms of SpEL in caching annotations straight from a call's arguments,
 * without an evaluation context. Start at {@link dev.larder.spring.internal.expression.Terms}.
 *
 * <p>SpEL remains the authority. A form that is not known here is refused when it is read, and a
 * value that SpEL might treat differently is refused when it is met, so the caller can turn to
 * SpEL.
 */
@NullMarked
package dev.larder.spring.internal.expression;

import org.jspecify.annotations.NullMarked;

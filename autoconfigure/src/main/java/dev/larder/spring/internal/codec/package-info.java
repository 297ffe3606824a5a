/**
 * The default codec, and the choice between it and an application's own.
 *
 * <p>{@code CodecProvider} is the way in. Each call to {@code DefaultCodec} uses a {@code
 * GraphWriter} or a {@code GraphReader}, which asks {@code StoredTypes} what may be stored and how.
 * Whatever cannot come back as it was is a {@code Refusal}.
 *
 * <p>The bytes are a promise in both directions. What an earlier release wrote must stay readable,
 * and in a rolling deploy that release reads ours. So a new way to store something takes a new tag
 * or fingerprint, which the earlier release skips, and never changes an old one's meaning.
 */
@NullMarked
package dev.larder.spring.internal.codec;

import org.jspecify.annotations.NullMarked;

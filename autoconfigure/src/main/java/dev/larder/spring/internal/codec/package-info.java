/**
 * The default codec, and the choice between it and an application's own.
 *
 * <p>{@code CodecProvider} is the way in, and nothing of Kryo is loaded until it is asked. {@code
 * KryoCodec} lends each call an {@code ObjectGraph}, which asks {@code StoredTypes} what may be
 * stored and how. Whatever cannot come back as it was is a {@code Refusal}.
 *
 * <p>The bytes are a promise: a change to them needs a new {@code KryoRelease.FORMAT}, and a reader
 * for the old one.
 */
@NullMarked
package dev.larder.spring.internal.codec;

import org.jspecify.annotations.NullMarked;

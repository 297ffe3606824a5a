package dev.larder.spring.internal.snapshot;

import java.nio.file.Path;

/**
 * A log that is no longer written to, and whose keys this process's cache holds no old values of.
 * Any save that begins after this is known makes the log needless.
 *
 * @param length its length then. A context can still evict as it closes, and so lengthen its log
 * @param since when this process learnt that it was finished, by {@link Host#nanoTime}
 */
record FinishedLog(Path path, long length, long since) {}

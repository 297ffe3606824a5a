/** Writing and reading snapshots, and the {@link dev.larder.snapshot.Codec} that they use. */
@NullMarked
package dev.larder.snapshot;

import org.jspecify.annotations.NullMarked;

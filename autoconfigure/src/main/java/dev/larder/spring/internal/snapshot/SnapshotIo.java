package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.SnapshotHeader;
import dev.larder.spring.internal.codec.CheckedCodec;
import dev.larder.spring.internal.registry.ManagedCache;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Opens snapshots and logs with this application's codec and settings, for any cache. */
final class SnapshotIo {
  private final Host host;
  private final CheckedCodec codec;
  private final Headers headers;
  private final HeapGuard heap;
  private final @Nullable RemoteChanges remoteChanges;

  SnapshotIo(
      Host host,
      CheckedCodec codec,
      Headers headers,
      HeapGuard heap,
      @Nullable RemoteChanges remoteChanges) {
    this.host = host;
    this.codec = codec;
    this.headers = headers;
    this.heap = heap;
    this.remoteChanges = remoteChanges;
  }

  /** Writes a snapshot's header, and returns what writes the rest. */
  Export export(ManagedCache cache, OutputStream out) throws IOException {
    String position = remoteChanges == null ? null : remoteChanges.position(cache);
    SnapshotHeader header = headers.create(cache, codec, position);
    return new Export(header, cache.engine().contents().export(), codec, host.clock(), out);
  }

  SnapshotFile open(Path snapshot) throws IOException {
    return SnapshotFile.open(snapshot, host.volume(), heap);
  }

  /** Returns why the cache must not take entries from this snapshot, or null if it may. */
  @Nullable String objection(ManagedCache cache, SnapshotHeader header) {
    return headers.objection(cache.name(), codec, header);
  }

  /** Returns what puts a snapshot's entries into the cache. */
  Import importInto(ManagedCache cache) {
    return new Import(cache, codec.forOneThread(), host.clock());
  }

  /** See {@link RemoteChanges#catchUp}. */
  boolean catchUp(ManagedCache cache, SnapshotHeader header) {
    return remoteChanges == null
        || cache.engine().size() == 0
        || remoteChanges.catchUp(cache, Headers.position(header));
  }

  /** Returns the keys of the cache whose present values the snapshot does not hold. */
  Iterable<Object> differences(ManagedCache cache, SnapshotFile snapshot) throws IOException {
    return Comparison.keysThatDiffer(cache.engine().contents().export(), snapshot, codec);
  }

  /** Returns an empty set, to add logs to. */
  ChangedKeys newChangedKeys() {
    return new ChangedKeys(host.volume(), codec, heap);
  }
}

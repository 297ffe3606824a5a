package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.snapshot.DirectoryListing.NumberedFile;
import dev.larder.spring.internal.snapshot.Peers.Peer;
import java.util.List;
import java.util.Map;

/**
 * The result of one look at the directory.
 *
 * @param startedAt by {@link Host#nanoTime}
 * @param peers by id, every other process that has a file in the listing
 */
record Survey(long startedAt, DirectoryListing listing, Map<String, Peer> peers) {

  /** Tells whether another process may be using the directory. */
  boolean isShared() {
    return !peers.values().stream().allMatch(Peer::hasEnded);
  }

  LogReaders logReaders() {
    if (peers.values().stream().anyMatch(Peer::isFirstRelease)) {
      return LogReaders.LATE;
    }
    return isShared() ? LogReaders.PROMPT : LogReaders.NONE;
  }

  /** Returns the logs that other processes keep, or kept, for one cache. */
  List<NumberedFile> logsOfPeers(String stem) {
    return listing.logs(stem).stream().filter(log -> peers.containsKey(log.process())).toList();
  }

  /** Returns the process that wrote a file of {@link #logsOfPeers}. */
  Peer writerOf(NumberedFile log) {
    return peers.getOrDefault(log.process(), Peer.GONE);
  }
}

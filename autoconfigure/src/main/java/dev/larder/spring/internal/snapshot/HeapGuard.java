package dev.larder.spring.internal.snapshot;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;

/**
 * Stops the reading of a file before it fills the heap. To catch {@link OutOfMemoryError} is not
 * enough: it may strike another thread, and a JVM may be set to exit on it.
 *
 * <p>Reading goes on while the heap is under a high mark. Above that, a garbage collection shows
 * what is really in use, and reading goes on only if that is under a low mark. The gap between the
 * two keeps collections rare. A small file gets higher marks, so that neither a large cache nor the
 * application's own data keeps a small cache cold.
 */
final class HeapGuard {
  static final int ENTRIES_PER_CHECK = 16;

  /** A block is in memory as read, as parsed, as an entry's bytes and as objects, with slack. */
  private static final int COPIES = 5;

  /** A file is small if the heap is this many times its size. */
  private static final int SMALL = 2048;

  /** How long a collection that found the heap full is believed, so that many caches share it. */
  private static final Duration VERDICT_LIFE = Duration.ofSeconds(10);

  /** Shares of the maximum heap. */
  private record Marks(double low, double high) {}

  private static final Marks FOR_LARGE_FILES = new Marks(1 / 2.0, 2 / 3.0);
  private static final Marks FOR_SMALL_FILES = new Marks(0.8, 0.9);

  /** Says that the heap has no room for more. */
  static final class HeapFullException extends IOException {
    private static final long serialVersionUID = 1;

    HeapFullException() {
      super("The heap is too full");
    }
  }

  private final Runtime runtime = Runtime.getRuntime();
  private final Host host;
  private long liveBytes;
  private long collectedAt;

  HeapGuard(Host host) {
    this.host = host;
  }

  /** Throws unless there is room to go on with a file, and to decode these bytes of it. */
  void requireRoom(long fileBytes, long undecodedBytes) throws HeapFullException {
    long max = runtime.maxMemory();
    Marks marks = fileBytes < max / SMALL ? FOR_SMALL_FILES : FOR_LARGE_FILES;
    long needed = COPIES * undecodedBytes;
    if (used() + needed > marks.high * max && !isLiveBelow(marks.low * max - needed)) {
      throw new HeapFullException();
    }
  }

  private synchronized boolean isLiveBelow(double limit) {
    if (limit > 0 && (liveBytes <= limit || host.hasPassed(VERDICT_LIFE, collectedAt))) {
      System.gc();
      liveBytes = used();
      collectedAt = host.nanoTime();
    }
    return liveBytes <= limit;
  }

  private long used() {
    return runtime.totalMemory() - runtime.freeMemory();
  }

  /** Returns a stream that throws {@link HeapFullException} in place of filling the heap. */
  GuardedStream guard(InputStream in, long fileBytes) {
    return new GuardedStream(in, fileBytes);
  }

  /** A snapshot's bytes. It checks within a block too, as one entry may take 64 MiB. */
  final class GuardedStream extends FilterInputStream {
    private final long fileBytes;
    private long undecodedBytes;
    private long entries;

    private GuardedStream(InputStream in, long fileBytes) {
      super(in);
      this.fileBytes = fileBytes;
    }

    @Override
    public int read(byte[] to, int offset, int length) throws IOException {
      // The first read is free, so that a header can be read however full the heap is.
      if (entries > 0 || undecodedBytes > 0) {
        requireRoom(fileBytes, undecodedBytes);
      }
      int count = in.read(to, offset, length);
      undecodedBytes += Math.max(0, count);
      return count;
    }

    /** An entry takes at least 4 bytes in a file. A table for so many takes under 5% of a heap. */
    long mostEntries() {
      return Math.min(fileBytes / 4, runtime.maxMemory() / 512);
    }

    /** Call this between entries, since a few bytes can decode to a large object. */
    void betweenEntries() throws HeapFullException {
      undecodedBytes = 0;
      if (++entries % ENTRIES_PER_CHECK == 0) {
        requireRoom(fileBytes, 0);
      }
    }
  }
}

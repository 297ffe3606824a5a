package dev.larder.benchmarks.traces;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.tukaani.xz.XZInputStream;

/** Recorded accesses: an xz-compressed run of big-endian 32-bit keys. */
public enum Trace {
  WEB07("web07", 300, 1200, 3000),
  WEB12("web12", 300, 1200, 3000),
  ORM_BUSY("orm-busy", 625, 2500, 10_000),
  ORM_NIGHT("orm-night", 625, 2500, 10_000);

  private final String label;
  private final int small;
  private final int middle;
  private final int large;

  Trace(String label, int small, int middle, int large) {
    this.label = label;
    this.small = small;
    this.middle = middle;
    this.large = large;
  }

  /** Returns the name of the file, without its extensions. */
  public String label() {
    return label;
  }

  /** Returns the three cache sizes at which this trace is replayed, smallest first. */
  public List<Integer> sizes() {
    return List.of(small, middle, large);
  }

  /** Reads the keys from the trace's file in this folder. */
  public int[] read(Path folder) throws IOException {
    try (InputStream file = Files.newInputStream(folder.resolve(label + ".trace.xz"));
        InputStream bytes = new XZInputStream(file)) {
      ByteBuffer buffer = ByteBuffer.wrap(bytes.readAllBytes());
      int[] keys = new int[buffer.remaining() / Integer.BYTES];
      buffer.asIntBuffer().get(keys);
      return keys;
    }
  }
}

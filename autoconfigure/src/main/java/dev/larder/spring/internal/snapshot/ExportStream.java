package dev.larder.spring.internal.snapshot;

import dev.larder.spring.internal.registry.ManagedCache;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;

/** A snapshot that is made block by block as it is read, so a download needs no file or thread. */
final class ExportStream extends InputStream {
  private final ByteArrayOutputStream written = new ByteArrayOutputStream();
  private final Export export;
  private ByteArrayInputStream unread = new ByteArrayInputStream(new byte[0]);

  ExportStream(ManagedCache cache, SnapshotIo io) throws IOException {
    export = io.export(cache, written);
  }

  @Override
  public int read() throws IOException {
    return refilled().read();
  }

  @Override
  public int read(byte[] to, int offset, int length) throws IOException {
    return length == 0 ? 0 : refilled().read(to, offset, length);
  }

  private InputStream refilled() throws IOException {
    if (unread.available() == 0) {
      while (written.size() == 0 && !export.isFinished()) {
        export.step();
      }
      unread = new ByteArrayInputStream(written.toByteArray());
      written.reset();
    }
    return unread;
  }
}

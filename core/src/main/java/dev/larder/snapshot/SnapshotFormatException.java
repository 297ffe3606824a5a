package dev.larder.snapshot;

import java.io.IOException;

/** Says why a stream cannot be read as a snapshot: it is none, is damaged, or is too new. */
public final class SnapshotFormatException extends IOException {
  private static final long serialVersionUID = 1;

  SnapshotFormatException(String message) {
    super(message);
  }
}

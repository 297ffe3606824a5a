package dev.larder.listpack;

/** Says where and why some bytes are not a listpack. */
public final class MalformedListpackException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final int offset;

  MalformedListpackException(int offset, String cause) {
    super("Malformed listpack at byte " + offset + ": " + cause);
    this.offset = offset;
  }

  /** Returns the position of the faulty field, counted from the listpack's first byte. */
  public int offset() {
    return offset;
  }
}

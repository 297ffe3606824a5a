package dev.larder;

/**
 * Says that a caller has waited for a load for as long as the cache allows, and that no expired
 * value could stand in. The load itself goes on, and is still stored if nothing newer comes first.
 */
public final class LoadTimeoutException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Makes an exception. Larder's own messages name the cache, and never the key. */
  public LoadTimeoutException(String message) {
    super(message);
  }
}

package dev.larder;

/** What leaves when the cache is full. */
public enum Policy {
  /** The entry used longest ago. */
  LRU,
  /** The entry written longest ago. Reads do not reorder. */
  FIFO,
  /** The least used entry, and among equals the one used longest ago. Counts never fade. */
  LFU,
  /** Entries used only once leave early, so that a scan does not flush the popular ones. */
  S3_FIFO,
  /**
   * Finds out from the traffic whether to favour recent or regular use. It keeps part of a loop
   * that is larger than the cache, where {@link #LRU} would miss every time.
   */
  ADAPTIVE
}

package dev.larder.internal.support;

/** A state of a cache that its operator should know of. {@link FailureLog} tells each once. */
public enum Trouble {
  SLOW_HOOKS(
      "values expire or are replaced faster than the removal hook takes them, so writers are"
          + " slowed to its pace. Make the hook quicker, or hand its work to an executor"),
  SLOW_EVICTER(
      "over 10,000 calls wait for the evicter, so leases are slowed to its pace. Make it quicker"),
  UNCLOSED_LEASES(
      "over 10,000 values have left the cache and are still leased, outside its bound. Close each"
          + " lease, best with try-with-resources"),
  ENDLESS_LOADS(
      "over 100,000 loads are running, so the oldest are neither shared nor stored. Give the"
          + " loaders' futures a timeout"),
  FULL_PREFETCH_QUEUE(
      "10,000 prefetches are queued, so more are refused. Raise prefetch-concurrency, or close the"
          + " leases that are no longer wanted"),
  OVERDUE_LOADS("a load has outlasted its load-timeout, so its callers have stopped waiting"),
  SKIPPED_REFRESHES(
      "refreshes find no thread, so entries may expire and keep their callers waiting. Look for a"
          + " source that is slow"),
  EXPIRY_FAILED("removing expired entries failed and is tried again. None of them is served"),
  EMPTIED(
      "an error, most likely a stack overflow, struck in the middle of a change, so the cache"
          + " dropped its entries to be safe");

  final String text;

  Trouble(String text) {
    this.text = text;
  }
}

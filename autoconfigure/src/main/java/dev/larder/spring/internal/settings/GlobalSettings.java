package dev.larder.spring.internal.settings;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/**
 * The settings that hold for all caches, with the defaults filled in. It is a bean.
 *
 * @param transactionAware whether writes and evictions wait for the commit
 * @param directHits whether an annotated method's hit may bypass Spring's interceptor
 * @param maxCaches the number of caches from which new run-time names are refused; -1 for no limit
 * @param memoryBudget what the caches without a bound share; null for no budget
 * @param snapshot {@code larder.snapshot.*}
 * @param serialization {@code larder.serialization.*}
 * @param cluster {@code larder.cluster.*}
 */
public record GlobalSettings(
    boolean transactionAware,
    boolean directHits,
    long maxCaches,
    @Nullable DataSize memoryBudget,
    Snapshot snapshot,
    Serialization serialization,
    Cluster cluster) {

  /**
   * Where and when persistent caches are saved.
   *
   * @param directory null only if no cache is persistent
   * @param interval time between saves; null saves at shutdown and on request only
   * @param maxAge age past which a snapshot is ignored; null for no limit
   * @param version a label that a snapshot must share to be restored; empty by default
   */
  public record Snapshot(
      @Nullable Path directory,
      @Nullable Duration interval,
      @Nullable Duration maxAge,
      String version) {}

  /**
   * What the default codec may instantiate.
   *
   * @param allowedPackages packages besides the application's own, without a trailing {@code .*}
   */
  public record Serialization(List<String> allowedPackages) {}

  /**
   * How instances share Redis.
   *
   * @param namespace keeps applications apart; never empty
   * @param timeout the longest that a caller waits for Redis; positive
   * @param maxStaleness how long an instance serves while out of touch; positive
   */
  public record Cluster(String namespace, Duration timeout, Duration maxStaleness) {
    static final String UNNAMED = "application";

    /** Tells whether the namespace is the one that all applications without a name get. */
    public boolean isUnnamed() {
      return namespace.equals(UNNAMED);
    }
  }
}

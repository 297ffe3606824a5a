package dev.larder.spring.internal.settings;

import dev.larder.Policy;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/**
 * One cache's settings, with the defaults filled in and checked against each other. One bound is
 * set, or none if the cache shares the memory budget, and any other null means off. IDEs complete
 * {@code larder.caches.<name>.*} from these components, so they are the settings and nothing else.
 *
 * @param maxEntries bound by count; -1 is unbounded
 * @param maxMemory bound by the estimated bytes of keys, values and entries
 * @param maxWeight bound by the sum of the weigher's weights
 * @param minMemory the least share of the memory budget
 * @param weigher name of a Weigher bean
 * @param policy what leaves when the cache is full
 * @param ttl life after a write
 * @param nullTtl life of a null or empty result
 * @param ttlJitter share of the TTL taken off at random
 * @param timeToIdle life after the last use
 * @param expiry name of an Expiry bean
 * @param hooks name of a Hooks bean
 * @param closeOnRemoval whether to close AutoCloseable values that leave
 * @param cacheNullValues whether to store null results
 * @param serveStaleOnce how long an expired entry waits for one last read
 * @param staleWhileRevalidate how long past its TTL a value is served while one caller reloads
 * @param staleIfError how long past its TTL a value stands in for a failed load
 * @param staleIfErrorExcept names of the exceptions for which no value stands in
 * @param refreshAfter when a read starts a reload in the background
 * @param loadTimeout the longest wait for another caller's load, a future or a publisher
 * @param evicter name of an Evicter bean
 * @param prefetchConcurrency prefetches that run at once
 * @param persistent whether to save and restore the cache
 * @param cluster how the cache stays coherent with other instances
 * @param clusterSync whether a miss waits for another instance's load
 * @param sizeAdvice whether to estimate the hit ratio at other sizes
 */
public record CacheSettings(
    @Nullable Long maxEntries,
    @Nullable DataSize maxMemory,
    @Nullable Long maxWeight,
    @Nullable DataSize minMemory,
    @Nullable String weigher,
    Policy policy,
    @Nullable Duration ttl,
    @Nullable Duration nullTtl,
    double ttlJitter,
    @Nullable Duration timeToIdle,
    @Nullable String expiry,
    @Nullable String hooks,
    boolean closeOnRemoval,
    boolean cacheNullValues,
    @Nullable Duration serveStaleOnce,
    @Nullable Duration staleWhileRevalidate,
    @Nullable Duration staleIfError,
    List<String> staleIfErrorExcept,
    @Nullable RefreshAfter refreshAfter,
    @Nullable Duration loadTimeout,
    @Nullable String evicter,
    int prefetchConcurrency,
    boolean persistent,
    ClusterMode cluster,
    boolean clusterSync,
    boolean sizeAdvice) {}

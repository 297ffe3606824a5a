package dev.larder.internal;

import java.util.List;

/**
 * What a cache holds outside its bound, and what troubles it, at one moment.
 *
 * @param waitingDisposals values that wait for the removal hook or to be closed
 * @param waitingDisposalWeight their weight
 * @param runningLoads loads that callers can join
 * @param openFills keys that callers have missed and are fetching by themselves
 * @param queuedPrefetches prefetches that have yet to start
 * @param queuedEvicterCalls calls that wait for the evicter, from all caches that share it
 * @param troubles those of the last minute, each a sentence with its cause and no key or value
 */
public record Vitals(
    long waitingDisposals,
    long waitingDisposalWeight,
    int runningLoads,
    int openFills,
    int queuedPrefetches,
    int queuedEvicterCalls,
    List<String> troubles) {}

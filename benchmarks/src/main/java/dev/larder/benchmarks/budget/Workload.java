package dev.larder.benchmarks.budget;

import dev.larder.benchmarks.Zipf;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * One cache's requests, spread evenly over a run.
 *
 * @param keys {@link #PAUSE} stands for no request
 * @param meanBytes a key's value has from half to one and a half times this size
 * @param loadMicros what a miss costs
 */
@SuppressWarnings("ArrayRecordComponent") // millions of keys, and never compared
record Workload(int[] keys, int meanBytes, int loadMicros) {
  static final int PAUSE = Integer.MIN_VALUE;

  int bytesOf(int key) {
    return meanBytes / 2 + new SplittableRandom(key).nextInt(meanBytes + 1);
  }

  /** Returns the requests of one of this many equal parts of the run. */
  int[] part(int index, int parts) {
    long length = keys.length;
    return Arrays.copyOfRange(
        keys, (int) (length * index / parts), (int) (length * (index + 1) / parts));
  }

  static int[] zipf(int requests, int keys) {
    return Zipf.draw(requests, keys, keys);
  }

  static int[] uniform(int requests, int keys) {
    return new SplittableRandom(keys).ints(requests, 0, keys).toArray();
  }

  static int[] loop(int requests, int keys) {
    return IntStream.range(0, requests).map(i -> i % keys).toArray();
  }

  static int[] scan(int requests) {
    return IntStream.range(0, requests).map(i -> -1 - i).toArray();
  }

  static int[] pause(int requests) {
    return IntStream.generate(() -> PAUSE).limit(requests).toArray();
  }

  static int[] then(int[] first, int[] second) {
    return IntStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
  }
}

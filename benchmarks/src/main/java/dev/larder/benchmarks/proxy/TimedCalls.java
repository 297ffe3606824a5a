package dev.larder.benchmarks.proxy;

import dev.larder.benchmarks.TurnTaker;
import java.util.Map;
import java.util.function.IntSupplier;

/** One provider's side of {@link CallsInTurns}. */
final class TimedCalls {
  private static final int MOST_THREADS = 2;
  private static final long TURN_MILLIS = 100;

  private TimedCalls() {}

  /** Takes the provider, and whether the calls are to hit. */
  public static void main(String[] args) throws Exception {
    if (Boolean.parseBoolean(args[1])) {
      CacheableHit hit = new CacheableHit();
      hit.provider = args[0];
      hit.start();
      TurnTaker.serve(MOST_THREADS, TURN_MILLIS, thread -> hits(hit, thread));
      hit.stop();
    } else {
      CacheableMiss miss = new CacheableMiss();
      miss.provider = args[0];
      miss.start();
      TurnTaker.serve(MOST_THREADS, TURN_MILLIS, thread -> misses(miss, thread));
      miss.stop();
    }
  }

  private static Map<String, IntSupplier> hits(CacheableHit hit, int thread) {
    CacheableHit.Requests requests = new CacheableHit.Requests();
    requests.drawFor(thread);
    return Map.of(
        "oneArgument", () -> counted(hit.oneArgument(requests)),
        "parameter", () -> counted(hit.parameter(requests)),
        "twoArguments", () -> counted(hit.twoArguments(requests)),
        "property", () -> counted(hit.property(requests)),
        "joinedText", () -> counted(hit.joinedText(requests)));
  }

  private static Map<String, IntSupplier> misses(CacheableMiss miss, int thread) {
    CacheableMiss.NewKeys keys = new CacheableMiss.NewKeys();
    keys.chooseFor(thread);
    return Map.of("plain", () -> counted(miss.plain(keys)), "sync", () -> counted(miss.sync(keys)));
  }

  /** Using the result keeps the compiler from dropping the work behind it. */
  private static int counted(String result) {
    return result.isEmpty() ? 0 : 1;
  }
}

package dev.larder.benchmarks.advice;

import dev.larder.Larder;
import dev.larder.Policy;
import dev.larder.benchmarks.traces.Trace;
import dev.larder.internal.Engine;
import dev.larder.internal.EngineBuilder;
import dev.larder.internal.advice.Curve;
import dev.larder.internal.advice.SizeAdvisor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Replays the traces in a folder through the engine, and prints the error of its curve, in
 * percentage points, against exact LRU caches of the five sizes.
 *
 * <p>A curve speaks of recent traffic. So it is read ten times along a trace, and compared with
 * exact hit ratios that fade at the same rate. The last column compares the final curve with the
 * unfaded ratios of the whole trace, and so includes how much the traffic drifts.
 */
public final class CurveAccuracy {
  private static final int READINGS = 10;

  private CurveAccuracy() {}

  /** Prints the table. */
  public static void main(String[] args) throws IOException {
    if (args.length != 1) {
      System.err.println("Usage: CurveAccuracy <folder of traces>");
      System.exit(2);
    }
    System.out.println(
        "| Trace | Entries | Keys sampled | Mean error | Worst point | Against the whole trace |");
    System.out.println("|---".repeat(6) + "|");
    for (Trace trace : Trace.values()) {
      int[] keys = trace.read(Path.of(args[0]));
      trace.sizes().forEach(size -> report(trace.label(), keys, size));
    }
  }

  private static void report(String name, int[] keys, int bound) {
    SizeAdvisor advisor = new SizeAdvisor(bound, Policy.LRU);
    List<ExactLru> exact =
        IntStream.range(0, 5).mapToObj(i -> new ExactLru((bound << i) / 4)).toList();
    DoubleSummaryStatistics recent = new DoubleSummaryStatistics();
    var builder =
        (EngineBuilder<Integer, Integer>) Larder.<Integer, Integer>builder().maxEntries(bound);
    try (Engine<Integer, Integer> cache = builder.observer((max, policy) -> advisor).build()) {
      int position = 0;
      for (long reading = 1; reading <= READINGS; reading++) {
        while (position < keys.length * reading / READINGS) {
          request(cache, exact, keys[position++]);
        }
        cache.upkeep().maintain();
        List<Curve.Point> points = advisor.curve().points();
        for (int i = 0; i < exact.size(); i++) {
          recent.accept(100 * Math.abs(points.get(i).hitRatio() - exact.get(i).recentRatio()));
        }
      }
    }
    List<Curve.Point> last = advisor.curve().points();
    double whole =
        IntStream.range(0, exact.size())
            .mapToDouble(i -> 100 * Math.abs(last.get(i).hitRatio() - exact.get(i).wholeRatio()))
            .average()
            .orElseThrow();
    double share = 100.0 * advisor.threshold() / Integer.MAX_VALUE;
    System.out.printf(
        Locale.ROOT,
        "| %s | %d | %.0f%% | %.2f | %.2f | %.2f |%n",
        name,
        bound,
        share,
        recent.getAverage(),
        recent.getMax(),
        whole);
  }

  private static void request(Larder<Integer, Integer> cache, List<ExactLru> exact, Integer key) {
    if (cache.get(key) == null) {
      cache.put(key, key);
    }
    double fading = Math.pow(0.5, 1.0 / (100 * cache.size()));
    exact.forEach(lru -> lru.request(key, fading));
  }

  private static final class ExactLru {
    private final Map<Integer, Integer> entries = new LinkedHashMap<>(16, 0.75f, true);
    private final int bound;
    private long hits;
    private long requests;
    private double recentHits;
    private double recentRequests;

    ExactLru(int bound) {
      this.bound = bound;
    }

    void request(Integer key, double fading) {
      int hit = entries.put(key, key) == null ? 0 : 1;
      if (entries.size() > bound) {
        entries.remove(entries.keySet().iterator().next());
      }
      hits += hit;
      requests++;
      recentHits = recentHits * fading + hit;
      recentRequests = recentRequests * fading + 1;
    }

    double recentRatio() {
      return recentHits / recentRequests;
    }

    double wholeRatio() {
      return (double) hits / requests;
    }
  }
}

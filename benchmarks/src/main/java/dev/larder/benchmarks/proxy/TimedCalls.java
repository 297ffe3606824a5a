package dev.larder.benchmarks.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** One provider's side of {@link CallsInTurns}. Each line of input names a call and its threads. */
final class TimedCalls {
  static final String ANSWER = "ns/call ";

  private static final int MOST_THREADS = 2;
  private static final long TURN_MILLIS = 100;

  private static volatile boolean over;

  private TimedCalls() {}

  /** Takes the provider, and whether the calls are to hit. */
  public static void main(String[] args) throws Exception {
    if (Boolean.parseBoolean(args[1])) {
      CacheableHit hit = new CacheableHit();
      hit.provider = args[0];
      hit.start();
      serve(thread -> hits(hit, thread));
      hit.stop();
    } else {
      CacheableMiss miss = new CacheableMiss();
      miss.provider = args[0];
      miss.start();
      serve(thread -> misses(miss, thread));
      miss.stop();
    }
  }

  private static Map<String, Supplier<String>> hits(CacheableHit hit, int thread) {
    CacheableHit.Requests requests = new CacheableHit.Requests();
    requests.drawFor(thread);
    return Map.of(
        "oneArgument", () -> hit.oneArgument(requests),
        "parameter", () -> hit.parameter(requests),
        "twoArguments", () -> hit.twoArguments(requests),
        "property", () -> hit.property(requests),
        "joinedText", () -> hit.joinedText(requests));
  }

  private static Map<String, Supplier<String>> misses(CacheableMiss miss, int thread) {
    CacheableMiss.NewKeys keys = new CacheableMiss.NewKeys();
    keys.chooseFor(thread);
    return Map.of("plain", () -> miss.plain(keys), "sync", () -> miss.sync(keys));
  }

  private static void serve(IntFunction<Map<String, Supplier<String>>> callsOfThread)
      throws Exception {
    var calls = IntStream.range(0, MOST_THREADS).mapToObj(callsOfThread).toList();
    ExecutorService pool = Executors.newFixedThreadPool(MOST_THREADS);
    try (var orders = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String line = orders.readLine(); line != null; line = orders.readLine()) {
        String[] order = line.split(" ", 2);
        List<Supplier<String>> chosen =
            calls.stream()
                .limit(Integer.parseInt(order[1]))
                .map(own -> requireNonNull(own.get(order[0])))
                .toList();
        System.out.println(ANSWER + nanosPerCall(pool, chosen));
      }
    } finally {
      pool.shutdownNow();
    }
  }

  private static double nanosPerCall(ExecutorService pool, List<Supplier<String>> calls)
      throws Exception {
    over = false;
    long start = System.nanoTime();
    List<Future<Long>> counts =
        calls.stream().map(call -> pool.submit(() -> repeat(call))).toList();
    Thread.sleep(TURN_MILLIS);
    over = true;
    long total = 0;
    for (Future<Long> count : counts) {
      total += count.get();
    }
    return (double) (System.nanoTime() - start) * calls.size() / total;
  }

  private static long repeat(Supplier<String> call) {
    long count = 0;
    while (!over) {
      // Using the result keeps the compiler from dropping the work behind it.
      count += call.get().isEmpty() ? 0 : 1;
    }
    return count;
  }
}

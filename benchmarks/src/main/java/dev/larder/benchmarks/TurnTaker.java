package dev.larder.benchmarks;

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
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/** What a {@link Contestant} runs. Each line of input names a call and its number of threads. */
public final class TurnTaker {
  static final String ANSWER = "ns/call ";

  private static volatile boolean over;

  private TurnTaker() {}

  /**
   * Takes turns of this length until the input ends.
   *
   * @param callsOfThread gives a thread's work by name. Each returns how many calls it has made
   */
  public static void serve(
      int mostThreads, long millis, IntFunction<Map<String, IntSupplier>> callsOfThread)
      throws Exception {
    var calls = IntStream.range(0, mostThreads).mapToObj(callsOfThread).toList();
    ExecutorService pool = Executors.newFixedThreadPool(mostThreads);
    try (var orders = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String line = orders.readLine(); line != null; line = orders.readLine()) {
        String[] order = line.split(" ", 2);
        List<IntSupplier> chosen =
            calls.stream()
                .limit(Integer.parseInt(order[1]))
                .map(own -> requireNonNull(own.get(order[0])))
                .toList();
        System.out.println(ANSWER + nanosPerCall(pool, chosen, millis));
      }
    } finally {
      pool.shutdownNow();
    }
  }

  private static double nanosPerCall(ExecutorService pool, List<IntSupplier> calls, long millis)
      throws Exception {
    over = false;
    long start = System.nanoTime();
    List<Future<Long>> counts =
        calls.stream().map(call -> pool.submit(() -> repeat(call))).toList();
    Thread.sleep(millis);
    over = true;
    long total = 0;
    for (Future<Long> count : counts) {
      total += count.get();
    }
    return (double) (System.nanoTime() - start) * calls.size() / total;
  }

  private static long repeat(IntSupplier call) {
    long count = 0;
    while (!over) {
      count += call.getAsInt();
    }
    return count;
  }
}

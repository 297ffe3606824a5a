package dev.larder.benchmarks.proxy;

import dev.larder.benchmarks.Contestant;
import dev.larder.benchmarks.Rounds;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Times the calls of {@link CacheableHit} and {@link CacheableMiss}, and prints the providers side
 * by side. Each is a {@link Contestant}.
 */
public final class CallsInTurns {
  private static final List<String> PROVIDERS = List.of("larder", "caffeine", "cache2k");
  private static final int WARM_UP_ROUNDS = 25;
  private static final int ROUNDS = 31;

  private CallsInTurns() {}

  /** Prints median nanoseconds, and the median and quartiles of each round's ratio. */
  public static void main(String[] args) throws IOException {
    System.out.println(
        "| Call | Threads | " + String.join(" | ", PROVIDERS) + " | caffeine / larder |");
    compare(true, List.of("oneArgument", "parameter", "twoArguments", "property", "joinedText"));
    compare(false, List.of("plain", "sync"));
  }

  private static void compare(boolean hits, List<String> calls) throws IOException {
    List<Contestant> all = new ArrayList<>();
    try {
      for (String provider : PROVIDERS) {
        all.add(new Contestant(TimedCalls.class, provider, String.valueOf(hits)));
      }
      for (int round = 0; round < WARM_UP_ROUNDS; round++) {
        for (String call : calls) {
          Contestant.round(all, call, 1);
        }
      }
      for (int threads = 1; threads <= 2; threads++) {
        for (String call : calls) {
          printRow(all, call, threads);
        }
      }
    } finally {
      all.forEach(Contestant::close);
    }
  }

  private static void printRow(List<Contestant> all, String call, int threads) throws IOException {
    Rounds rounds = new Rounds();
    for (int round = 0; round < ROUNDS; round++) {
      rounds.add(Contestant.round(all, call, threads));
    }
    System.out.printf("| %s | %d |", call, threads);
    for (int i = 0; i < all.size(); i++) {
      int column = i;
      System.out.printf(Locale.ROOT, " %.0f |", rounds.median(nanos -> nanos[column]));
    }
    System.out.println(" " + rounds.spread(nanos -> nanos[1] / nanos[0]) + " |");
  }
}

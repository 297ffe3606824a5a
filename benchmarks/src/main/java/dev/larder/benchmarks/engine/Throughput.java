package dev.larder.benchmarks.engine;

import dev.larder.benchmarks.Contestant;
import dev.larder.benchmarks.Provider;
import dev.larder.benchmarks.Rounds;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Prints operations per microsecond on Zipf traffic, and Larder's ratio to the fastest peer.
 *
 * <p>The arguments are the forks, the shape, the bound, and then lists with commas: the kinds of
 * key, the providers, and the cells. A cell is one of the {@link Workloads} and a number of
 * threads, as in {@code read:2}.
 */
public final class Throughput {
  private static final int WARM_UP_ROUNDS = 12;
  private static final int ROUNDS_PER_FORK = 7;

  private final String shape;
  private final String bound;
  private final List<Provider> providers;
  private final List<String> cells;

  private Throughput(String shape, String bound, List<Provider> providers, List<String> cells) {
    this.shape = shape;
    this.bound = bound;
    this.providers = providers;
    this.cells = cells;
  }

  /** Prints the table. */
  public static void main(String[] args) throws IOException {
    List<Provider> providers = Stream.of(args[4].split(",")).map(Provider::valueOf).toList();
    Throughput table = new Throughput(args[1], args[2], providers, List.of(args[5].split(",")));
    System.out.println(args[1] + ", " + args[2] + ": " + providers + ", then Larder's ratios");
    for (String keys : args[3].split(",", -1)) {
      Map<String, Rounds> rows = new LinkedHashMap<>();
      for (int fork = Integer.parseInt(args[0]); fork > 0; fork--) {
        table.fork(keys, rows);
      }
      rows.forEach((cell, rounds) -> table.print(cell, keys, rounds));
    }
  }

  private void fork(String keys, Map<String, Rounds> rows) throws IOException {
    List<Contestant> all = new ArrayList<>();
    try {
      for (Provider provider : providers) {
        all.add(new Contestant(Workloads.class, provider.name(), keys, shape, bound));
      }
      // One thread leaves the other core to the compiler.
      for (String work : cells.stream().map(Throughput::workOf).distinct().toList()) {
        for (int round = 0; round < WARM_UP_ROUNDS; round++) {
          Contestant.round(all, work, round % 3 == 1 ? 2 : 1);
        }
      }
      for (int round = 0; round < ROUNDS_PER_FORK; round++) {
        for (String cell : cells) {
          double[] nanos = Contestant.round(all, workOf(cell), threadsOf(cell));
          rows.computeIfAbsent(cell, unused -> new Rounds()).add(nanos);
        }
      }
    } finally {
      all.forEach(Contestant::close);
    }
  }

  private void print(String cell, String keys, Rounds rounds) {
    System.out.print("| " + cell + " | " + keys + " |");
    double[] medians = new double[providers.size()];
    int fastest = -1;
    for (int i = 0; i < medians.length; i++) {
      int column = i;
      medians[i] = rounds.median(nanos -> nanos[column]);
      System.out.printf(Locale.ROOT, " %.1f |", 1000 * threadsOf(cell) / medians[i]);
      if (providers.get(i).isPeer() && (fastest < 0 || medians[i] < medians[fastest])) {
        fastest = i;
      }
    }
    int peer = fastest;
    for (int i = 0; i < medians.length; i++) {
      int column = i;
      if (peer >= 0 && providers.get(i).isLarder()) {
        System.out.print(" " + rounds.spread(nanos -> nanos[peer] / nanos[column]) + " |");
      }
    }
    System.out.println();
  }

  private static String workOf(String cell) {
    return cell.substring(0, cell.indexOf(':'));
  }

  private static int threadsOf(String cell) {
    return Integer.parseInt(cell.substring(cell.indexOf(':') + 1));
  }
}

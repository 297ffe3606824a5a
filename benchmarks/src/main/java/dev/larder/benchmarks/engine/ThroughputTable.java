package dev.larder.benchmarks.engine;

import dev.larder.benchmarks.Provider;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.util.ListStatistics;

/**
 * Runs {@link Throughput} and prints the providers side by side. The arguments are a number of
 * rounds and then JMH's own. Each round forks every cell once, so that a noisy minute does not fall
 * on all the forks of one provider.
 */
public final class ThroughputTable {
  private static final double CONFIDENCE = 0.999;
  private static final Set<Provider> RIVALS =
      EnumSet.of(Provider.CACHE2K, Provider.CAFFEINE, Provider.CAFFEINE_SAME_THREAD);

  private final Map<String, Map<Provider, ListStatistics>> rows = new LinkedHashMap<>();
  private final Set<Provider> columns = EnumSet.noneOf(Provider.class);

  private ThroughputTable() {}

  /** Prints the table. */
  public static void main(String[] args) throws CommandLineOptionException, RunnerException {
    Options options = new CommandLineOptions(Arrays.copyOfRange(args, 1, args.length));
    ThroughputTable table = new ThroughputTable();
    for (int round = Integer.parseInt(args[0]); round > 0; round--) {
      new Runner(options).run().forEach(table::add);
    }
    table.print();
  }

  private void add(RunResult run) {
    BenchmarkParams params = run.getParams();
    String workload = params.getBenchmark().substring(params.getBenchmark().lastIndexOf('.') + 1);
    String label = String.join(" | ", workload, params.getParam("keys"), params.getParam("bound"));
    Provider provider = Provider.valueOf(params.getParam("provider"));
    columns.add(provider);
    ListStatistics cell =
        rows.computeIfAbsent(label, row -> new EnumMap<>(Provider.class))
            .computeIfAbsent(provider, column -> new ListStatistics());
    for (IterationResult iteration : run.getAggregatedResult().getIterationResults()) {
      cell.addValue(iteration.getPrimaryResult().getScore());
    }
  }

  private void print() {
    System.out.print("| Workload | Keys | Bound |");
    columns.forEach(provider -> System.out.print(" " + provider + " |"));
    System.out.println(" Larder to the faster rival |");
    System.out.println("|---".repeat(columns.size() + 4) + "|");
    rows.forEach(ThroughputTable::printRow);
  }

  private static void printRow(String label, Map<Provider, ListStatistics> row) {
    System.out.print("| " + label + " |");
    for (ListStatistics cell : row.values()) {
      System.out.printf(
          Locale.ROOT, " %.1f ± %.1f |", cell.getMean(), cell.getMeanErrorAt(CONFIDENCE));
    }
    double ratio = best(row, Set.of(Provider.LARDER)) / best(row, RIVALS);
    System.out.printf(Locale.ROOT, " %.2f |%n", ratio);
  }

  private static double best(Map<Provider, ListStatistics> row, Set<Provider> among) {
    return row.entrySet().stream()
        .filter(cell -> among.contains(cell.getKey()))
        .mapToDouble(cell -> cell.getValue().getMean())
        .max()
        .orElse(Double.NaN);
  }
}

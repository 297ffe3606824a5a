package dev.larder.benchmarks.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/**
 * Times the calls of {@link CacheableHit} and {@link CacheableMiss}, and prints the providers side
 * by side. Each has a JVM of its own, and they take turns of a tenth of a second. JMH's forks take
 * many seconds each, over which a shared machine's speed can change by more than the providers
 * differ.
 */
public final class CallsInTurns {
  private static final List<String> PROVIDERS = List.of("larder", "caffeine", "cache2k");
  private static final int WARM_UP_ROUNDS = 25;
  private static final int ROUNDS = 31;

  /** The JVM of one provider, which runs {@link TimedCalls}. */
  private static final class Contestant implements AutoCloseable {
    private final Process process;
    private final PrintStream orders;
    private final BufferedReader answers;

    Contestant(String provider, boolean hits) throws IOException {
      List<String> command = new ArrayList<>();
      command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
      command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
      command.addAll(List.of("-cp", System.getProperty("java.class.path")));
      command.addAll(List.of(TimedCalls.class.getName(), provider, String.valueOf(hits)));
      process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
      orders = new PrintStream(process.getOutputStream(), true, UTF_8);
      answers = process.inputReader(UTF_8);
    }

    double nanosPerCall(String call, int threads) throws IOException {
      orders.println(call + " " + threads);
      for (String line = answers.readLine(); line != null; line = answers.readLine()) {
        if (line.startsWith(TimedCalls.ANSWER)) {
          return Double.parseDouble(line.substring(TimedCalls.ANSWER.length()));
        }
      }
      throw new IOException("A provider's JVM has ended early");
    }

    @Override
    public void close() {
      orders.close();
      if (process.onExit().join().exitValue() != 0) {
        throw new IllegalStateException("A provider's JVM has failed");
      }
    }
  }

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
        all.add(new Contestant(provider, hits));
      }
      for (int round = 0; round < WARM_UP_ROUNDS; round++) {
        for (String call : calls) {
          round(all, call, 1);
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

  private static double[] round(List<Contestant> all, String call, int threads) throws IOException {
    double[] nanos = new double[all.size()];
    for (int i = 0; i < nanos.length; i++) {
      nanos[i] = all.get(i).nanosPerCall(call, threads);
    }
    return nanos;
  }

  private static void printRow(List<Contestant> all, String call, int threads) throws IOException {
    List<double[]> rounds = new ArrayList<>();
    while (rounds.size() < ROUNDS) {
      rounds.add(round(all, call, threads));
    }
    System.out.printf("| %s | %d |", call, threads);
    for (int i = 0; i < all.size(); i++) {
      int column = i;
      System.out.printf(Locale.ROOT, " %.0f |", sorted(rounds, nanos -> nanos[column])[ROUNDS / 2]);
    }
    double[] ratios = sorted(rounds, nanos -> nanos[1] / nanos[0]);
    System.out.printf(
        Locale.ROOT,
        " %.2f (%.2f to %.2f) |%n",
        ratios[ROUNDS / 2],
        ratios[ROUNDS / 4],
        ratios[3 * ROUNDS / 4]);
  }

  private static double[] sorted(List<double[]> rounds, ToDoubleFunction<double[]> figure) {
    return rounds.stream().mapToDouble(figure).sorted().toArray();
  }
}

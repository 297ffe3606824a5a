package dev.larder.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A JVM that measures one provider, and works only when it is told to take a turn. JMH's forks take
 * many seconds each, over which a shared machine's speed can change by more than the providers
 * differ. Short turns put that drift on all of them alike. The other side is {@link TurnTaker}.
 */
public final class Contestant implements AutoCloseable {
  private final Process process;
  private final PrintStream orders;
  private final BufferedReader answers;

  /** Starts the class, with this JVM's options. */
  public Contestant(Class<?> main, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    orders = new PrintStream(process.getOutputStream(), true, UTF_8);
    answers = process.inputReader(UTF_8);
  }

  /** Gives each a turn, and returns the nanoseconds that a call took a thread in each. */
  public static double[] round(List<Contestant> all, String call, int threads) throws IOException {
    double[] nanos = new double[all.size()];
    for (int i = 0; i < nanos.length; i++) {
      nanos[i] = all.get(i).nanosPerCall(call, threads);
    }
    return nanos;
  }

  private double nanosPerCall(String call, int threads) throws IOException {
    orders.println(call + " " + threads);
    for (String line = answers.readLine(); line != null; line = answers.readLine()) {
      if (line.startsWith(TurnTaker.ANSWER)) {
        return Double.parseDouble(line.substring(TurnTaker.ANSWER.length()));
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

package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A child JVM that cannot hang the build. Its answers are the lines that start with "> ". */
final class SecondJvm implements AutoCloseable {
  private final Process process;
  private final Iterator<String> lines;
  private final List<String> otherOutput = new ArrayList<>();

  SecondJvm(List<String> command) throws IOException {
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    lines = process.inputReader().lines().iterator();
    killAfter(TimeUnit.MINUTES.toMillis(5));
  }

  /** Returns a command that runs the class in a small JVM which starts quickly. */
  static List<String> command(Class<?> main, Object... arguments) {
    return command(List.of("-Xmx128m", "-XX:+UseSerialGC"), "", main, arguments);
  }

  /** Takes entries for the front of the class path, each with its separator. */
  static List<String> command(
      List<String> options, String classPathStart, Class<?> main, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
    command.add("-Dorg.apache.commons.logging.Log=org.apache.commons.logging.impl.NoOpLog");
    command.addAll(options);
    command.addAll(List.of("-cp", classPathStart + System.getProperty("java.class.path")));
    command.add(main.getName());
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    return command;
  }

  /** Runs the command, which must succeed, and returns its answers. */
  static List<String> run(List<String> command) throws IOException {
    try (SecondJvm child = new SecondJvm(command)) {
      return child.answersUntilExit();
    }
  }

  List<String> answersUntilExit() {
    List<String> answers = new ArrayList<>();
    for (String answer = nextOrNull(); answer != null; answer = nextOrNull()) {
      answers.add(answer);
    }
    assertThat(process.onExit().join().exitValue()).as("%s", otherOutput).isZero();
    return answers;
  }

  /** Sends a line, and returns the answer to it. */
  String ask(String line) {
    PrintStream input = new PrintStream(process.getOutputStream());
    input.println(line);
    input.flush();
    return next();
  }

  String next() {
    String answer = nextOrNull();
    assertThat(answer).as("The child has ended: %s", otherOutput).isNotNull();
    return answer;
  }

  /** Returns null once the child has ended. */
  String nextOrNull() {
    while (lines.hasNext()) {
      String line = lines.next();
      if (line.startsWith("> ")) {
        return line.substring(2);
      }
      otherOutput.add(line);
    }
    return null;
  }

  boolean isAlive() {
    return process.isAlive();
  }

  /** Goes through the handle, because Process would also close the pipe with its unread lines. */
  void killAfter(long millis) {
    CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS)
        .execute(process.toHandle()::destroyForcibly);
  }

  /** Kills it, as {@code kill -9} does. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}

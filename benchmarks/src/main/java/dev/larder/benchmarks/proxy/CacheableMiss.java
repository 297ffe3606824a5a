package dev.larder.benchmarks.proxy;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.ThreadParams;
import org.springframework.context.ConfigurableApplicationContext;

/** A whole call that misses a full cache: it runs the method, stores the result and evicts. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 8, time = 1)
@Measurement(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+UseG1GC", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH sets the parameter and calls the set-up.
public class CacheableMiss {

  @Param({"larder", "caffeine", "cache2k"})
  public String provider;

  private ConfigurableApplicationContext context;
  private Titles titles;

  /** Keys that no thread has asked for before. */
  @State(Scope.Thread)
  public static class NewKeys {
    private long next;

    @Setup
    public void choose(ThreadParams thread) {
      chooseFor(thread.getThreadIndex());
    }

    void chooseFor(int thread) {
      next = (long) thread << 30;
    }
  }

  @Setup
  public void start() {
    context = Application.start(provider);
    titles = context.getBean(Titles.class);
  }

  @TearDown
  public void stop() {
    context.close();
  }

  @Benchmark
  public String plain(NewKeys keys) {
    return titles.oneArgument(keys.next++);
  }

  @Benchmark
  public String sync(NewKeys keys) {
    return titles.oneArgumentSync(keys.next++);
  }
}

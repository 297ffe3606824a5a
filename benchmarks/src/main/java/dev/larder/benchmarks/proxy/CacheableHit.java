package dev.larder.benchmarks.proxy;

import dev.larder.benchmarks.proxy.Titles.User;
import java.util.SplittableRandom;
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

/**
 * A whole call that hits, through Spring's proxy. Every method is called often before any is
 * measured, so that the JIT compiles the interceptor for many methods, as in an application.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 8, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+UseG1GC", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH sets the parameter and calls the set-up.
public class CacheableHit {
  private static final int KEYS = 1 << 12;
  private static final int ROUNDS_BEFORE = 8;
  private static final String REGION = "eu";

  @Param({"larder", "caffeine", "cache2k"})
  public String provider;

  private ConfigurableApplicationContext context;
  private Titles titles;
  private long runsBefore;

  /** One thread's requests, in a random order. */
  @State(Scope.Thread)
  public static class Requests {
    private final User[] users = new User[4 * KEYS];
    private int next;

    @Setup
    public void draw(ThreadParams thread) {
      drawFor(thread.getThreadIndex());
    }

    void drawFor(int thread) {
      SplittableRandom random = new SplittableRandom(thread);
      for (int i = 0; i < users.length; i++) {
        users[i] = new User(random.nextLong(KEYS));
      }
    }

    User user() {
      return users[next++ & (users.length - 1)];
    }

    Long id() {
      return user().getId();
    }
  }

  @Setup
  public void start() {
    context = Application.start(provider);
    titles = context.getBean(Titles.class);
    for (long call = 0; call < ROUNDS_BEFORE * KEYS; call++) {
      Long id = call % KEYS;
      titles.oneArgument(id);
      titles.parameter(id);
      titles.twoArguments(REGION, id);
      titles.property(new User(id));
      titles.joinedText(REGION, id);
    }
    runsBefore = titles.runs();
  }

  @TearDown
  public void stop() {
    long misses = titles.runs() - runsBefore;
    context.close();
    if (misses != 0) {
      throw new IllegalStateException(misses + " measured calls were not hits");
    }
  }

  @Benchmark
  public String oneArgument(Requests requests) {
    return titles.oneArgument(requests.id());
  }

  @Benchmark
  public String parameter(Requests requests) {
    return titles.parameter(requests.id());
  }

  @Benchmark
  public String twoArguments(Requests requests) {
    return titles.twoArguments(REGION, requests.id());
  }

  @Benchmark
  public String property(Requests requests) {
    return titles.property(requests.user());
  }

  @Benchmark
  public String joinedText(Requests requests) {
    return titles.joinedText(REGION, requests.id());
  }
}

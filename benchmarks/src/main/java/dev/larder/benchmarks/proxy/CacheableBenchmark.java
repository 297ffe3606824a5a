package dev.larder.benchmarks.proxy;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import java.time.Duration;
import java.util.Map;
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
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.MapPropertySource;

/** A hit through Spring's proxy, interceptor and resolver, with a TTL and statistics on. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameter and calls the set-up.
public class CacheableBenchmark {
  private static final int KEYS = 1 << 12;
  private static final int BOUND = 1 << 16;
  private static final Duration TTL = Duration.ofHours(1);

  @Param({"larder", "caffeine", "caffeine-same-thread"})
  public String provider;

  private final Long[] requests = new Long[16 * KEYS];
  private AnnotationConfigApplicationContext context;
  private Titles titles;
  private int next;

  @EnableCaching
  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class Application {}

  /** The cached methods. */
  public static class Titles {
    private int loads;

    @Cacheable("titles")
    public String plain(Long id) {
      return load(id);
    }

    @Cacheable(cacheNames = "titles", sync = true)
    public String sync(Long id) {
      return load(id);
    }

    public int loads() {
      return loads;
    }

    private String load(Long id) {
      loads++;
      return "Title " + id;
    }
  }

  @Setup
  public void start() {
    context = new AnnotationConfigApplicationContext();
    if (provider.equals("larder")) {
      Map<String, Object> settings =
          Map.of("larder.defaults.max-entries", "" + BOUND, "larder.defaults.ttl", TTL.toString());
      context
          .getEnvironment()
          .getPropertySources()
          .addFirst(new MapPropertySource("larder", settings));
    } else {
      context.registerBean(CacheManager.class, this::caffeine);
    }
    context.register(Application.class, Titles.class);
    context.refresh();
    titles = context.getBean(Titles.class);

    for (long id = 0; id < KEYS; id++) {
      titles.plain(id);
    }
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < requests.length; i++) {
      requests[i] = random.nextLong(KEYS);
    }
  }

  @TearDown
  public void stop() {
    int loads = titles.loads();
    context.close();
    if (loads != KEYS) {
      throw new IllegalStateException((loads - KEYS) + " measured calls were not hits");
    }
  }

  @Benchmark
  public String plain() {
    return titles.plain(requests[next++ & (requests.length - 1)]);
  }

  @Benchmark
  public String sync() {
    return titles.sync(requests[next++ & (requests.length - 1)]);
  }

  private CacheManager caffeine() {
    Caffeine<Object, Object> builder =
        Caffeine.newBuilder().maximumSize(BOUND).expireAfterWrite(TTL).recordStats();
    CaffeineCacheManager manager = new CaffeineCacheManager();
    manager.setCaffeine(provider.equals("caffeine") ? builder : builder.executor(Runnable::run));
    return manager;
  }
}

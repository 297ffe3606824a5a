package dev.larder.benchmarks.proxy;

import dev.larder.spring.CacheableEach;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Times a call for 100 ids, of which 10 are missing, beside a loop over {@code @Cacheable}. The
 * ways take turns in one JVM, so that the machine's drift falls on all alike.
 */
public final class ManyIds {
  private static final int IDS = 100;
  private static final int EVERY_MISSING = 10;
  private static final int WARM_UP_ROUNDS = 30;
  private static final int ROUNDS = 31;
  private static final long TURN_NANOS = 60_000_000;

  private static long queryNanos;
  private static long queries;
  private static long nextNewId = IDS;

  /** A value that knows its id. */
  public record Title(long id, String text) {}

  /** The methods, over a source whose query takes the same time for one id as for ten. */
  @CacheConfig(cacheNames = "titles")
  public static class Shelf {
    @Cacheable
    public Title one(Long id) {
      return query(List.of(id)).get(0);
    }

    @CacheableEach(id = "#element.id")
    public List<Title> list(List<Long> ids) {
      return query(ids);
    }

    @CacheableEach
    public Map<Long, Title> map(List<Long> ids) {
      return query(ids).stream().collect(Collectors.toMap(Title::id, Function.identity()));
    }

    @CacheableEach(key = "#region + ':' + #id", id = "#element.id")
    public List<Title> keyed(String region, List<Long> ids) {
      return query(ids);
    }

    @Cacheable(key = "#region + ':' + #id")
    public Title oneKeyed(String region, Long id) {
      return one(id);
    }
  }

  private record Way(String name, ToIntFunction<List<Long>> call) {}

  private ManyIds() {}

  /** Prints median microseconds, the queries, and the ratio to the first way with its quartiles. */
  public static void main(String[] args) {
    try (ConfigurableApplicationContext larder = Application.start("larder", Shelf.class);
        ConfigurableApplicationContext caffeine = Application.start("caffeine", Shelf.class)) {
      Shelf ours = larder.getBean(Shelf.class);
      Shelf peer = caffeine.getBean(Shelf.class);
      List<Way> ways =
          List.of(
              new Way("a loop over `@Cacheable`", ids -> loop(ids, ours::one)),
              new Way("`@CacheableEach`, a `List`", ids -> ours.list(ids).size()),
              new Way("`@CacheableEach`, a `Map`", ids -> ours.map(ids).size()),
              new Way("the loop, with a `key`", ids -> loop(ids, id -> ours.oneKeyed("eu", id))),
              new Way("`@CacheableEach`, with a `key`", ids -> ours.keyed("eu", ids).size()),
              new Way("the loop on Caffeine", ids -> loop(ids, peer::one)));
      for (int round = 0; round < WARM_UP_ROUNDS; round++) {
        ways.forEach(ManyIds::microsPerCall);
      }
      for (long micros : new long[] {0, 200}) {
        queryNanos = 1_000 * micros;
        System.out.printf("%n| A query takes %d µs | µs | Queries | Against the loop |%n", micros);
        compare(ways);
      }
    }
  }

  private static void compare(List<Way> ways) {
    double[][] micros = new double[ways.size()][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < ways.size(); i++) {
        micros[i][round] = microsPerCall(ways.get(i));
      }
    }
    for (int i = 0; i < ways.size(); i++) {
      double[] own = micros[i];
      double[] ratios = new double[ROUNDS];
      Arrays.setAll(ratios, round -> micros[0][round] / own[round]);
      Arrays.sort(ratios);
      call(ways.get(i));
      queries = 0;
      call(ways.get(i));
      System.out.printf(
          Locale.ROOT,
          "| %s | %.0f | %d | %.2f (%.2f to %.2f) |%n",
          ways.get(i).name(),
          Arrays.stream(own).sorted().toArray()[ROUNDS / 2],
          queries,
          ratios[ROUNDS / 2],
          ratios[ROUNDS / 4],
          ratios[3 * ROUNDS / 4]);
    }
  }

  private static double microsPerCall(Way way) {
    // The other ways' turns may have pushed this one's 90 ids out.
    call(way);
    long start = System.nanoTime();
    int calls = 0;
    while (System.nanoTime() - start < TURN_NANOS) {
      call(way);
      calls++;
    }
    return (System.nanoTime() - start) / 1e3 / calls;
  }

  private static void call(Way way) {
    List<Long> ids = new ArrayList<>(IDS);
    for (long id = 0; id < IDS; id++) {
      ids.add(id % EVERY_MISSING == 0 ? nextNewId++ : id);
    }
    if (way.call().applyAsInt(ids) != IDS) {
      throw new IllegalStateException("An answer is not whole: " + way.name());
    }
  }

  private static int loop(List<Long> ids, Function<Long, Title> one) {
    List<Title> titles = new ArrayList<>(ids.size());
    ids.forEach(id -> titles.add(one.apply(id)));
    return titles.size();
  }

  private static List<Title> query(List<Long> ids) {
    queries++;
    long start = System.nanoTime();
    while (System.nanoTime() - start < queryNanos) {
      Thread.onSpinWait();
    }
    return ids.stream().map(id -> new Title(id, "Title")).toList();
  }
}

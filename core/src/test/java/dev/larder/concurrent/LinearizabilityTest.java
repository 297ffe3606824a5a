package dev.larder.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.larder.Larder;
import dev.larder.concurrent.CacheModel.Call;
import dev.larder.concurrent.History.Event;
import dev.larder.internal.support.StackReserve;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Options;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/** Three keys share a cache of two, so that most scenarios evict. */
public class LinearizabilityTest {
  /** {@code -Dlarder.lincheck.scenarios=1000} makes a long run. */
  private static final int SCENARIOS = Integer.getInteger("larder.lincheck.scenarios", 40);

  /** The calls that Lincheck draws from. */
  @Param(name = "key", gen = IntGen.class, conf = "1:3")
  @Param(name = "value", gen = IntGen.class, conf = "1:99")
  public static class Calls {
    private final Larder<Integer, Integer> cache =
        Larder.<Integer, Integer>builder()
            .maxEntries(CacheModel.CAPACITY)
            .timeSource(() -> 0)
            .build();

    @Operation
    public Integer get(@Param(name = "key") int key) {
      return cache.get(key);
    }

    @Operation
    public Integer load(@Param(name = "key") int key, @Param(name = "value") int value) {
      return cache.get(key, missing -> value);
    }

    @Operation
    public void put(@Param(name = "key") int key, @Param(name = "value") int value) {
      cache.put(key, value);
    }

    @Operation
    public Integer putIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
      return cache.putIfAbsent(key, value);
    }

    @Operation
    public boolean remove(@Param(name = "key") int key) {
      return cache.remove(key);
    }

    @Operation(runOnce = true)
    public void clear() {
      cache.clear();
    }

    @Operation
    public Map<Integer, Integer> contents() {
      Map<Integer, Integer> contents = new HashMap<>();
      cache.forEach(contents::put);
      return contents;
    }
  }

  @Test
  void randomScenariosOnRealThreadsAreLinearizable() {
    check(new StressOptions().iterations(SCENARIOS).invocationsPerIteration(300));
  }

  /** Steering the threads is slow, so a short run spends its time on the likeliest races. */
  @Test
  void steeredInterleavingsAreLinearizable() {
    check(
        new ModelCheckingOptions()
            .iterations(SCENARIOS / 50)
            .invocationsPerIteration(80)
            .addGuarantee(forClasses(StackReserve.class.getName()).allMethods().ignore())
            .addCustomScenario(race(call("put", 3, 30), call("get", 1), call("get", 3)))
            .addCustomScenario(race(call("put", 1, 11), call("get", 1)))
            .addCustomScenario(race(call("load", 3, 30), call("put", 3, 31)))
            .addCustomScenario(race(call("load", 3, 30), call("clear"), call("load", 3, 31)))
            .addCustomScenario(race(call("putIfAbsent", 3, 30), call("putIfAbsent", 3, 31))));
  }

  @Test
  void modelAllowsEitherVictimButNotBothOrNeither() {
    assertThat(explains(Map.of(1, 1, 3, 3))).isTrue();
    assertThat(explains(Map.of(2, 2, 3, 3))).isTrue();
    assertThat(explains(Map.of(3, 3))).isFalse();
    assertThat(explains(Map.of(1, 1, 2, 2))).isFalse();
    assertThat(explains(Map.of(1, 1, 2, 2, 3, 3))).isFalse();
  }

  private static void check(Options<?, ?> options) {
    options
        .threads(2)
        .actorsBefore(4)
        .actorsPerThread(3)
        .actorsAfter(2)
        // The first run also instruments the engine, which a busy machine would report as a hang.
        .invocationTimeout$lincheck(Duration.ofMinutes(3).toMillis())
        .verifier(AnyVictimVerifier.class)
        .check(Calls.class);
  }

  /** Sets one call against another thread's calls, in a cache that is full. */
  private static ExecutionScenario race(Actor call, Actor... rival) {
    return new ExecutionScenario(
        List.of(call("put", 1, 10), call("put", 2, 20)),
        List.of(List.of(call), List.of(rival)),
        List.of(call("contents")),
        null);
  }

  private static Actor call(String name, Object... arguments) {
    Method method =
        Stream.of(Calls.class.getMethods())
            .filter(candidate -> candidate.getName().equals(name))
            .findAny()
            .orElseThrow();
    return new Actor(method, List.of(arguments));
  }

  /** Tells whether putting the keys 1, 2 and 3 can leave these contents. */
  private static boolean explains(Map<Integer, Integer> contents) {
    List<Event> events = new ArrayList<>();
    for (int key = 1; key <= 3; key++) {
      events.add(new Event(new Call(0, "put", List.of(key, key), null), List.of(0)));
    }
    events.add(new Event(new Call(0, "contents", List.of(), contents), List.of(0)));
    return new History(List.of(events)).isLinearizable();
  }
}

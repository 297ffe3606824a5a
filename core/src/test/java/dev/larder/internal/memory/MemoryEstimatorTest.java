package dev.larder.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.larder.Larder;
import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.DayOfWeek;
import java.time.Duration;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class MemoryEstimatorTest {

  private static final int MEGABYTE = 1 << 20;

  private final AtomicInteger wakes = new AtomicInteger();

  record Holder(Object held) {}

  record Table(byte[] rates) {
    static final Table STANDARD = new Table(new byte[MEGABYTE]);
  }

  /** Public, for a class loader of its own to make. */
  public static final class Plugin {
    final List<String> names = Collections.unmodifiableList(new ArrayList<>(List.of("a")));
  }

  private static long estimate(Object value) {
    return MemoryEstimator.estimate(1, value) - MemoryEstimator.estimate(1, null);
  }

  @Test
  void countsTheKeyAndTheValueAndWhatTheyShareOnce() {
    byte[] shared = new byte[MEGABYTE];

    assertThat(MemoryEstimator.estimate(shared, null)).isCloseTo(MEGABYTE, withinPercentage(1));
    assertThat(MemoryEstimator.estimate(shared, shared.clone()))
        .isCloseTo(2 * MEGABYTE, withinPercentage(1));
    assertThat(MemoryEstimator.estimate(shared, new Holder(shared)))
        .isCloseTo(MEGABYTE, withinPercentage(1));
  }

  @Test
  void whatBelongsToTheWholeApplicationWeighsNothing() {
    Thread thread =
        new Thread() {
          final byte[] state = new byte[MEGABYTE];
        };
    ClassLoader loader =
        new ClassLoader() {
          final byte[] state = new byte[MEGABYTE];
        };

    assertThat(List.of(thread, loader, String.class, DayOfWeek.MONDAY, ForkJoinPool.commonPool()))
        .allSatisfy(
            shared ->
                assertThat(estimate(new Holder(shared))).isEqualTo(estimate(new Holder(null))));
  }

  @Test
  void aConstantOfItsOwnClassWeighsNothingButItsLikeCounts() {
    assertThat(estimate(Table.STANDARD)).isZero();
    assertThat(estimate(new Table(new byte[MEGABYTE]))).isCloseTo(MEGABYTE, withinPercentage(1));
  }

  @Test
  void whatALambdaCapturesIsLeftOut() {
    byte[] service = new byte[MEGABYTE];
    Supplier<Integer> lazy = () -> service.length;

    assertThat(estimate(lazy)).isBetween(1L, 32L);
  }

  @Test
  void noLazyCollectionWakesHoweverItIsWrapped() {
    List<Object> lazy = new LazyList();
    Map<Object, Object> lazyMap = new LazyMap();
    List<?> proxy =
        (List<?>)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {List.class, Serializable.class},
                (self, method, args) -> wakes.incrementAndGet());
    Object[] values = {
      lazy,
      lazyMap,
      proxy,
      new LazyVector(),
      lazy.subList(0, 0),
      lazyMap.keySet(),
      lazyMap.values(),
      Optional.of(lazy),
      List.of(lazy),
      Map.of(1, proxy),
      Collections.unmodifiableList(lazy),
      Collections.unmodifiableList(proxy),
      Collections.unmodifiableList(new LazyVector()),
      Collections.unmodifiableMap(lazyMap),
      Collections.unmodifiableMap(lazyMap).keySet(),
      Collections.checkedList(lazy, Object.class),
      Collections.synchronizedCollection(Collections.unmodifiableList(lazy))
    };
    wakes.set(0);

    for (Object value : values) {
      assertThat(estimate(value)).isPositive();
    }

    assertThat(wakes).hasValue(0);
  }

  @Test
  void whatALazyCollectionHasLoadedCounts() {
    LazyList lazy = new LazyList();
    lazy.loaded.add(new byte[MEGABYTE]);

    assertThat(estimate(Collections.unmodifiableList(lazy)))
        .isCloseTo(MEGABYTE, withinPercentage(1));
  }

  @Test
  void aFutureWithoutAResultIsNotWaitedFor() {
    assertThat(estimate(new CompletableFuture<>())).isBetween(1L, 32L);
    assertThat(estimate(CompletableFuture.failedFuture(new IllegalStateException())))
        .isBetween(1L, 32L);
  }

  @Test
  void aChainIsMeasuredToTheBudgetWithoutOverflowingTheStack() {
    long link = estimate(new Holder(null));

    assertThat(estimate(chain(50_000))).isEqualTo(50_000 * link);
    assertThat(estimate(chain(5 * HeapWalk.BUDGET)))
        .isCloseTo(HeapWalk.BUDGET * link, withinPercentage(1));
  }

  @Test
  void manyLongChainsAreExtrapolated() {
    List<Object> chains = Specimens.fill(new ArrayList<>(), 1_000, i -> chain(500));

    assertThat(estimate(chains)).isCloseTo(1_000 * estimate(chain(500)), withinPercentage(5));
  }

  @Test
  void aListOfTwoBillionElementsIsSampled() {
    assertThat(estimate(Collections.nCopies(Integer.MAX_VALUE, new byte[MEGABYTE])))
        .isCloseTo(MEGABYTE, withinPercentage(1));
  }

  @Test
  void aSampleIsSpreadOverAllTheElementsOfEachList() {
    List<List<byte[]>> lists =
        Specimens.fill(
            new ArrayList<>(),
            4,
            list -> Specimens.fill(new ArrayList<>(), 20_000, i -> new byte[i / 100]));

    assertThat(estimate(lists)).isCloseTo(4 * estimate(lists.get(0)), withinPercentage(2));
  }

  @Test
  void eachFieldThatIsReadCountsTowardTheBudget() {
    record Wide(Object next, Object a, Object b, Object c) {}
    Object head = null;
    for (int i = 0; i < HeapWalk.BUDGET; i++) {
      head = new Wide(head, null, null, null);
    }

    assertThat(estimate(head))
        .isCloseTo(
            HeapWalk.BUDGET / 4 * estimate(new Wide(null, null, null, null)), withinPercentage(1));
  }

  @Test
  void aSampledValueAlwaysWeighsTheSame() {
    List<byte[]> value = Specimens.fill(new ArrayList<>(), 80_000, i -> new byte[i * i % 97 & 127]);

    assertThat(estimate(value)).isEqualTo(estimate(value));
  }

  @Test
  void aCollectionThatChangesMeanwhileIsExtrapolatedFromWhatWasRead() {
    Shrinker shrinker =
        new Shrinker(Specimens.fill(new ArrayList<>(), 1_000, i -> new byte[1_000]));
    long whole = estimate(shrinker.list);
    // The list is counted first, then cut by the wrapper beside it, and only then read.
    Object[] value = {Collections.unmodifiableList(shrinker), shrinker.list};

    assertThat(estimate(value)).isCloseTo(whole, withinPercentage(1));
    assertThat(shrinker.list).hasSize(500);
  }

  @Test
  void aMapThatAnotherThreadWritesNeverThrows() throws Exception {
    Map<Integer, Object> map = new HashMap<>();
    Object value = new Holder(Collections.unmodifiableMap(map));
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              for (int i = 0; i < 500_000; i++) {
                map.put(i, "value");
                map.remove(i - 100);
              }
            });

    do {
      assertThat(estimate(value)).isPositive();
    } while (!writer.isDone());
    writer.get();
  }

  @Test
  void aMeasuredClassCanBeUnloaded() throws Exception {
    awaitCollected(measureFromOwnLoader());
  }

  @Test
  void theEstimatorCanBeUnloadedWhileMeasuredClassesStay() throws Exception {
    awaitCollected(measureWithOwnLoader());
  }

  @Test
  void buildingACacheLeavesNoInitializerForAPutToFailIn() throws Exception {
    List<Class<?>> loaded = new CopyOnWriteArrayList<>();
    try (URLClassLoader loader =
        new URLClassLoader(classesOf(Larder.class), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            Class<?> type = super.findClass(name);
            loaded.add(type);
            return type;
          }
        }) {
      Method start = loader.loadClass(Larder.class.getName()).getMethod("builder");
      Object builder = start.invoke(null);
      start.getReturnType().getMethod("maxMemory", long.class).invoke(builder, MEGABYTE);
      ((AutoCloseable) start.getReturnType().getMethod("build").invoke(builder)).close();
      loaded.clear();

      estimateWith(loader, Specimens.small());
    }

    assertThat(loaded)
        .filteredOn(type -> type.getPackageName().equals(MemoryEstimator.class.getPackageName()))
        .flatMap(type -> List.of(type.getDeclaredFields()))
        .noneMatch(
            field -> Modifier.isStatic(field.getModifiers()) && !field.getType().isPrimitive());
  }

  private static WeakReference<ClassLoader> measureFromOwnLoader() throws Exception {
    try (URLClassLoader loader = isolated(Plugin.class)) {
      assertThat(estimate(loader.loadClass(Plugin.class.getName()).getConstructor().newInstance()))
          .isEqualTo(estimate(new Plugin()));
      return new WeakReference<>(loader);
    }
  }

  private static WeakReference<ClassLoader> measureWithOwnLoader() throws Exception {
    try (URLClassLoader loader = isolated(MemoryEstimator.class)) {
      Object value = new HashMap<>(Map.of("a", Collections.unmodifiableList(new ArrayList<>())));
      assertThat(estimateWith(loader, value)).isEqualTo(MemoryEstimator.estimate("key", value));
      return new WeakReference<>(loader);
    }
  }

  private static Object estimateWith(ClassLoader loader, Object value) throws Exception {
    return loader
        .loadClass(MemoryEstimator.class.getName())
        .getMethod("estimate", Object.class, Object.class)
        .invoke(null, "key", value);
  }

  private static URLClassLoader isolated(Class<?> type) {
    return new URLClassLoader(classesOf(type), ClassLoader.getPlatformClassLoader());
  }

  private static URL[] classesOf(Class<?> type) {
    return new URL[] {type.getProtectionDomain().getCodeSource().getLocation()};
  }

  private static void awaitCollected(WeakReference<ClassLoader> loader) {
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () -> {
              System.gc();
              return loader.get() == null;
            });
  }

  private static Object chain(int length) {
    Object head = null;
    for (int i = 0; i < length; i++) {
      head = new Holder(head);
    }
    return head;
  }

  private class LazyList extends AbstractList<Object> {
    final List<Object> loaded = new ArrayList<>();

    @Override
    public Object get(int index) {
      return wakes.incrementAndGet();
    }

    @Override
    public int size() {
      return wakes.incrementAndGet();
    }
  }

  private final class LazyMap extends AbstractMap<Object, Object> {
    @Override
    public Set<Entry<Object, Object>> entrySet() {
      wakes.incrementAndGet();
      return Set.of();
    }
  }

  /** EclipseLink's lazy list is built like this. */
  private final class LazyVector extends Vector<Object> {
    @Override
    public synchronized int size() {
      return wakes.incrementAndGet();
    }

    @Override
    public synchronized Iterator<Object> iterator() {
      wakes.incrementAndGet();
      return super.iterator();
    }
  }

  /** Stands in for another thread, through the one method of a value that the estimator runs. */
  private final class Shrinker extends LazyList implements Serializable {
    final transient List<byte[]> list;

    Shrinker(List<byte[]> list) {
      this.list = list;
    }

    private Object writeReplace() {
      list.subList(500, list.size()).clear();
      return "";
    }
  }
}

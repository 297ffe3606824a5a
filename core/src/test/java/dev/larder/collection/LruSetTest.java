package dev.larder.collection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LruSetTest {
  private final List<String> events = new ArrayList<>();

  private LruSet.Builder<Integer, String> recording(double capacity) {
    return LruSet.<Integer, String>builder(capacity)
        .onNewPush((element, context) -> events.add("new " + element + " " + context))
        .onRepeatedPush((element, context) -> events.add("again " + element + " " + context))
        .onPop((element, context) -> events.add("pop " + element + " " + context));
  }

  @Test
  void aPushReturnsWhatItEvicted() {
    LruSet<Integer, Void> set = LruSet.withCapacity(3);
    Stream.of(1, 2, 3, 1).forEach(element -> assertThat(set.push(element)).isEmpty());
    assertThat(set.contains(2)).isTrue();

    assertThat(set.push(4)).containsExactly(2);
    assertThat(set).containsExactly(4, 1, 3).hasToString("[4, 1, 3]");
  }

  @Test
  void anElementHeavierThanTheCapacityEvictsEverythingAndItself() {
    LruSet<Integer, String> set = recording(3).weigher(element -> element).build();
    set.push(1);

    assertThat(set.push(4)).containsExactly(1, 4);
    assertThat(set.isEmpty()).isTrue();
  }

  @Test
  void fractionalWeightsAddUpExactly() {
    LruSet<Integer, String> set = recording(0.3).weigher(element -> 0.1).build();
    IntStream.range(0, 1000).forEach(set::push);

    assertThat(set.size()).isEqualTo(3);
    assertThat(set.weight()).isEqualTo(0.3).isEqualTo(set.capacity());
  }

  @Test
  void extremeCapacitiesWork() {
    LruSet<Integer, Void> endless = LruSet.withCapacity(Double.POSITIVE_INFINITY);
    IntStream.range(0, 100).forEach(endless::push);

    assertThat(endless.weight()).isEqualTo(100);
    assertThat(LruSet.withCapacity(0).push(1)).containsExactly(1);
    assertThatIllegalArgumentException().isThrownBy(() -> LruSet.withCapacity(Double.NaN));
  }

  @Test
  void hooksGetTheContextOfThePushThatRanThem() {
    LruSet<Integer, String> set = recording(1).build();
    set.push(1, "first");
    set.push(1, "second");
    set.push(2, "third");

    assertThat(events)
        .containsExactly("new 1 first", "again 1 second", "new 2 third", "pop 1 third");
  }

  @Test
  void everyWayOutRunsThePopHook() {
    LruSet<Integer, String> set = recording(9).build();
    IntStream.range(0, 4).forEach(set::push);
    events.clear();

    assertThat(set.remove(2)).isTrue();
    assertThat(set.remove(2)).isFalse();
    assertThat(set.pop()).isZero();
    set.clear();
    assertThat(set.pop()).isNull();
    assertThat(events).containsExactly("pop 2 null", "pop 0 null", "pop 1 null", "pop 3 null");
  }

  @Test
  void aBadWeightAddsNothingAndUndoesThePushHook() {
    LruSet<Integer, String> set = recording(9).weigher(element -> element).build();

    assertThatIllegalArgumentException().isThrownBy(() -> set.push(-1)).withMessageContaining("-1");
    assertThat(set).isEmpty();
    assertThat(events).containsExactly("new -1 null", "pop -1 null");
  }

  @Test
  void aFailingPopHookStillHearsOfEveryElement() {
    LruSet<Integer, String> set =
        recording(3)
            .weigher(element -> element)
            .onPop(
                (element, context) -> {
                  throw new IllegalStateException("pop " + element);
                })
            .build();
    set.push(1);
    set.push(2);

    assertThatThrownBy(() -> set.push(3))
        .hasMessage("pop 1")
        .hasSuppressedException(new IllegalStateException("pop 2"));
    assertThat(set).containsExactly(3);
  }

  @Test
  void aSetOfFileNamesCreatesMeasuresAndDeletesItsFiles(@TempDir Path folder) {
    LruSet<String, Integer> files =
        LruSet.<String, Integer>builder(100)
            .onNewPush((name, bytes) -> write(folder.resolve(name), bytes))
            .weigher(name -> folder.resolve(name).toFile().length())
            .onPop((name, bytes) -> folder.resolve(name).toFile().delete())
            .build();
    files.push("a", 40);
    files.push("b", 50);

    assertThat(files.push("c", 30)).containsExactly("a");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("b", "c");
    assertThat(files.weight()).isEqualTo(80);
  }

  @Test
  void agreesWithAPlainList() {
    LruSet<Integer, String> set = recording(20).weigher(element -> element % 8 / 4.0).build();
    LinkedList<Integer> model = new LinkedList<>();
    Random random = new Random(1);
    for (int i = 0; i < 10_000; i++) {
      Integer element = random.nextInt(60);
      boolean present = model.remove(element);
      if (random.nextInt(10) == 0) {
        assertThat(set.remove(element)).isEqualTo(present);
        continue;
      }
      model.addFirst(element);
      List<Integer> evicted = new ArrayList<>();
      while (model.stream().mapToDouble(e -> e % 8 / 4.0).sum() > 20) {
        evicted.add(model.removeLast());
      }
      assertThat(set.push(element)).isEqualTo(evicted);
      assertThat(set).hasToString(model.toString());
    }
  }

  private static void write(Path file, int bytes) {
    try {
      Files.write(file, new byte[bytes]);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void whatWasPoppedIsNoMember() {
    LruSet<Integer, Void> one = LruSet.withCapacity(1);
    one.push(1);
    one.push(2);

    assertThat(one.contains(1)).isFalse();
    assertThat(one.contains(2)).isTrue();
  }
}

package dev.larder.collection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.collection.DoublyLinkedList.Handle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openjdk.jol.info.GraphLayout;

class DoublyLinkedListTest {
  private final DoublyLinkedList<Integer> list = new DoublyLinkedList<>();

  @Test
  void severalElementsKeepTheirOrderAtEitherEnd() {
    list.addAllLast(List.of(1, 2, 3));
    assertThat(list.addAllFirst(List.of(4, 5, 6))).map(Handle::element).containsExactly(4, 5, 6);

    assertThat(list).containsExactly(4, 5, 6, 1, 2, 3).hasToString("[4, 5, 6, 1, 2, 3]");
  }

  @Test
  void aNullAmongSeveralAddsNoneAndAListCanBeAddedToItself() {
    list.addAllLast(List.of(1, 2));
    assertThatNullPointerException().isThrownBy(() -> list.addAllLast(Arrays.asList(3, null)));
    list.addAllLast(list);

    assertThat(list).containsExactly(1, 2, 1, 2);
  }

  @Test
  void aHandleThatIsNoLongerInTheListChangesNothing() {
    Handle<Integer> removed = list.addLast(1);
    list.remove(removed);
    Handle<Integer> successor = list.addLast(1);
    Handle<Integer> foreign = new DoublyLinkedList<Integer>().addLast(1);

    assertThat(list.remove(removed)).isFalse();
    assertThat(list.remove(foreign)).isFalse();
    assertThatIllegalArgumentException().isThrownBy(() -> list.moveToFront(removed));
    assertThatIllegalArgumentException().isThrownBy(() -> list.addAfter(foreign, 2));
    assertThat(list).containsExactly(1);
    assertThat(list.contains(successor)).isTrue();
  }

  @Test
  void clearingGivesMemoryBackAndVoidsHandles() {
    long empty = GraphLayout.parseInstance(list).totalSize();
    List<Handle<Integer>> handles = list.addAllLast(IntStream.range(0, 1000).boxed().toList());
    list.clear();

    assertThat(GraphLayout.parseInstance(list).totalSize()).isEqualTo(empty).isLessThan(300);
    assertThat(handles).noneMatch(list::remove);
    assertThat(list.isEmpty()).isTrue();
  }

  @Test
  void iteratorsRemoveAndNoticeOtherChanges() {
    list.addAllLast(List.of(1, 2, 3));
    Iterator<Integer> backward = list.descendingIterator();
    assertThatIllegalStateException().isThrownBy(backward::remove);
    Iterator<Integer> forward = list.iterator();
    backward.next();
    backward.remove();
    assertThatIllegalStateException().isThrownBy(backward::remove);

    assertThatThrownBy(forward::next).isInstanceOf(ConcurrentModificationException.class);
    assertThat(backward).toIterable().containsExactly(2, 1);
    assertThatThrownBy(backward::next).isInstanceOf(NoSuchElementException.class);
    assertThat(list).containsExactly(1, 2);
  }

  @Test
  void agreesWithAPlainList() {
    List<Handle<Integer>> model = new ArrayList<>();
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      if (model.isEmpty()) {
        assertThat(
                Arrays.asList(list.peekFirst(), list.peekLast(), list.pollFirst(), list.pollLast()))
            .containsOnlyNulls();
        model.add(list.addLast(i));
      } else {
        step(model, random, i);
      }
      List<Integer> expected = new ArrayList<>(model.stream().map(Handle::element).toList());
      assertThat(listOf(list.iterator())).isEqualTo(expected);
      Collections.reverse(expected);
      assertThat(listOf(list.descendingIterator())).isEqualTo(expected);
      assertThat(list.size()).isEqualTo(model.size());
    }
  }

  private void step(List<Handle<Integer>> model, Random random, int element) {
    int at = random.nextInt(model.size());
    Handle<Integer> one = model.get(at);
    Handle<Integer> anchor = model.get(random.nextInt(model.size()));
    switch (random.nextInt(12)) {
      case 0 -> model.add(0, list.addFirst(element));
      case 1 -> model.add(list.addLast(element));
      case 2 -> model.add(at, list.addBefore(one, element));
      case 3 -> model.add(at + 1, list.addAfter(one, element));
      case 4 ->
          assertThat(model.remove(0).element())
              .isEqualTo(list.peekFirst())
              .isEqualTo(list.pollFirst());
      case 5 ->
          assertThat(model.remove(model.size() - 1).element())
              .isEqualTo(list.peekLast())
              .isEqualTo(list.pollLast());
      case 6, 7 -> assertThat(list.remove(model.remove(at))).isTrue();
      case 8 -> {
        list.moveToFront(one);
        model.add(0, model.remove(at));
      }
      case 9 -> {
        list.moveToBack(one);
        model.add(model.remove(at));
      }
      case 10 -> {
        list.moveBefore(anchor, one);
        model.remove(at);
        model.add(anchor == one ? at : model.indexOf(anchor), one);
      }
      default -> {
        list.moveAfter(anchor, one);
        model.remove(at);
        model.add(anchor == one ? at : model.indexOf(anchor) + 1, one);
      }
    }
  }

  private static List<Integer> listOf(Iterator<Integer> iterator) {
    List<Integer> elements = new ArrayList<>();
    iterator.forEachRemaining(elements::add);
    return elements;
  }

  @Test
  void everyKindOfChangeStopsAnIterator() {
    List<BiConsumer<DoublyLinkedList<Integer>, Handle<Integer>>> changes =
        List.of(
            (target, handle) -> target.addAfter(handle, 9),
            DoublyLinkedList::moveToBack,
            DoublyLinkedList::remove,
            (target, handle) -> target.clear());
    for (var change : changes) {
      DoublyLinkedList<Integer> target = new DoublyLinkedList<>();
      List<Handle<Integer>> handles = target.addAllLast(List.of(1, 2, 3));
      assertThat(handles).map(Handle::element).containsExactly(1, 2, 3);
      assertThat(target.isEmpty()).isFalse();
      Iterator<Integer> iterator = target.iterator();

      change.accept(target, handles.get(0));

      assertThatThrownBy(iterator::next).isInstanceOf(ConcurrentModificationException.class);
    }
  }
}

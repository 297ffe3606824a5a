package dev.larder.internal.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HashedQueueTest {

  private static final class Element extends HashedQueue.Node<Element> {
    final Integer key;

    Element(int key, int hashCodes) {
      super(key % hashCodes);
      this.key = key;
    }

    @Override
    protected Integer key() {
      return key;
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 1_000})
  void agreesWithAListWhileItGrowsAndShrinks(int hashCodes) {
    SplittableRandom random = new SplittableRandom(hashCodes);
    HashedQueue<Element> queue = new HashedQueue<>();
    List<Element> model = new ArrayList<>();

    for (int step = 0; step < 20_000; step++) {
      int key = random.nextInt(200);
      Element present = model.stream().filter(each -> each.key == key).findAny().orElse(null);
      assertThat(queue.find(key, key % hashCodes)).isSameAs(present);

      Element element = present == null ? new Element(key, hashCodes) : present;
      model.remove(element);
      boolean shrinking = step / 2_000 % 2 == 1;
      if (shrinking || random.nextInt(4) == 0) {
        HashedQueue.remove(element);
      } else if (random.nextBoolean()) {
        queue.add(element);
        model.add(element);
      } else {
        queue.addAsOldest(element);
        model.add(0, element);
      }
      assertThat(queue.size()).isEqualTo(model.size());
      assertThat(Stream.iterate(queue.oldest(), Objects::nonNull, Element::newer).toList())
          .isEqualTo(model);
    }
  }
}

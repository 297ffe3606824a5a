package dev.larder.listpack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ListpackTest {
  private static final Element NONE = Element.of("none");
  private static final int[] LENGTHS = {0, 1, 5, 63, 64, 125, 126, 4095, 4096, 16_377, 16_378};

  @Test
  void theManualsExampleHolds() {
    Listpack pack = new Listpack().append(Element.of("hits"));
    pack.append(Element.fixed(IntegerType.INT64, 0));

    Listpack.Cursor counter = pack.seek(-1);
    counter.replace(Element.fixed(IntegerType.INT64, counter.get().asLong() + 1));

    Listpack copy = Listpack.parse(pack.toByteArray());
    assertThat(copy.first().get().asText()).isEqualTo("hits");
    assertThat(copy.last().get().asIntOr(-1)).isEqualTo(1);
  }

  @Test
  void aCursorReadsLongsAndBytesAsItsElementDoes() {
    Listpack pack = new Listpack().append(-5000).append(Element.of("007"));
    Listpack.Cursor cursor = pack.append(Element.of("text")).first();

    assertThat(cursor.getLong()).isEqualTo(-5000);
    assertThat(cursor.getBytes()).asString().isEqualTo("-5000");
    cursor.next();
    assertThat(cursor.getLong()).isEqualTo(7);
    assertThat(cursor.getBytes()).asString().isEqualTo("007");
    cursor.next();
    assertThatThrownBy(cursor::getLong).isInstanceOf(IllegalStateException.class);
    cursor.next();
    assertThatThrownBy(cursor::getBytes).isInstanceOf(NoSuchElementException.class);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
  void behavesLikeAListUnderRandomEdits(long seed) {
    Random random = new Random(seed);
    Listpack pack = new Listpack();
    List<Element> model = new ArrayList<>();
    for (int step = 0; step < 400; step++) {
      edit(pack, model, random);

      assertThat(pack.size()).isEqualTo(model.size());
      assertThat(ListpackFuzzer.backward(pack)).isEqualTo(model);
      Listpack appended = new Listpack();
      model.forEach(appended::append);
      assertThat(Arrays.mismatch(pack.toByteArray(), appended.toByteArray())).isEqualTo(-1);
      assertThat(Listpack.validate(pack.toByteArray())).isEqualTo(model.size());
    }
  }

  private static void edit(Listpack pack, List<Element> model, Random random) {
    Element element = randomElement(random);
    if (model.isEmpty() || random.nextInt(8) == 0) {
      pack.append(element);
      model.add(element);
      return;
    }
    int index = random.nextInt(model.size());
    Listpack.Cursor cursor = pack.seek(random.nextBoolean() ? index : index - model.size());
    switch (random.nextInt(5)) {
      case 0 -> {
        cursor.insertBefore(element);
        model.add(index++, element);
      }
      case 1 -> {
        cursor.insertAfter(element);
        model.add(index + 1, element);
      }
      case 2 -> {
        cursor.replace(element);
        model.set(index, element);
      }
      default -> {
        model.remove(index);
        assertThat(cursor.delete()).isEqualTo(index < model.size());
      }
    }
    assertThat(cursor.getOr(NONE)).isEqualTo(index < model.size() ? model.get(index) : NONE);
  }

  static Element randomElement(Random random) {
    if (random.nextBoolean()) {
      return Element.of(random.nextLong() >> random.nextInt(64));
    }
    byte[] bytes = new byte[LENGTHS[random.nextInt(1 + random.nextInt(LENGTHS.length))]];
    random.nextBytes(bytes);
    return Element.of(bytes);
  }

  @Test
  void aCursorPastEitherEndIsOnNoElement() {
    Listpack pack = new Listpack().append(1).append(2);

    for (int index : new int[] {2, -3, Integer.MAX_VALUE, Integer.MIN_VALUE}) {
      assertThat(pack.seek(index).hasElement()).isFalse();
    }
    assertThat(pack.first().previous()).isFalse();
    assertThat(pack.last().next()).isFalse();
    assertThat(new Listpack().last().getOr(NONE)).isEqualTo(NONE);
    assertThatThrownBy(new Listpack().first()::get).isInstanceOf(NoSuchElementException.class);
  }

  @Test
  void otherCursorsOutliveOnlyTheChangesThatMoveNothing() {
    Listpack pack = new Listpack().append(1).append(2);
    Listpack.Cursor second = pack.last();

    pack.append(3).first().replace(Element.of(100));
    assertThat(second.get().asInt()).isEqualTo(2);

    pack.first().replace(Element.of(1000));
    assertThatThrownBy(second::get).isInstanceOf(ConcurrentModificationException.class);
  }

  @Test
  void clearingLeavesAnEmptyListpackAndStrandsCursors() {
    Listpack pack = new Listpack().append(1);
    Listpack.Cursor cursor = pack.first();

    pack.clear();

    assertThat(pack.toByteArray()).containsExactly(7, 0, 0, 0, 0, 0, 0xFF);
    assertThatThrownBy(cursor::get).isInstanceOf(ConcurrentModificationException.class);
  }

  @Test
  void theCountStaysUnknownFrom65535UntilTheSizeIsAskedFor() {
    Listpack pack = new Listpack();
    for (int i = 0; i < 65_536; i++) {
      pack.append(i);
    }
    assertThat(pack.size()).isEqualTo(65_536);
    assertThat(pack.seek(65_535).get().asInt()).isEqualTo(65_535);

    pack.last().delete();
    pack.last().delete();
    assertThat(headerCount(pack)).isEqualTo(65_535);
    assertThat(headerCount(Listpack.parse(pack.toByteArray()))).isEqualTo(65_535);

    assertThat(pack.size()).isEqualTo(65_534);
    assertThat(headerCount(pack)).isEqualTo(65_534);
  }

  @Test
  void sharesNoArrayWithItsCaller() {
    byte[] bytes = new Listpack().append(5).toByteArray();
    Listpack pack = Listpack.parse(bytes);
    byte[] string = {'a'};
    Element element = Element.of(string);

    bytes[6] = 6;
    string[0] = 'b';
    element.asBytes()[0] = 'c';

    assertThat(pack.first().get().asInt()).isEqualTo(5);
    assertThat(element.asText()).isEqualTo("a");
  }

  private static long headerCount(Listpack pack) {
    return Encoding.readLittleEndian(pack.toByteArray(), 4, 2);
  }

  @Test
  void aCursorSaysWhetherItsStepFoundAnElement() {
    Listpack.Cursor cursor = new Listpack().append(1).append(2).first();

    assertThat(cursor.next()).isTrue();
    assertThat(cursor.previous()).isTrue();
    assertThat(cursor.previous()).isFalse();
  }
}

package dev.larder.spring.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Larder;
import dev.larder.collection.DoublyLinkedList;
import dev.larder.collection.LruSet;
import dev.larder.listpack.Element;
import dev.larder.listpack.IntegerType;
import dev.larder.listpack.Listpack;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The examples of the guide to using Larder's parts without Spring. */
class LibraryExamplesTest {

  @Test
  void theCache() {
    Larder<String, String> pages =
        Larder.<String, String>builder().maxEntries(500).ttl(Duration.ofMinutes(10)).build();
    String page = pages.get("/home", path -> "rendered " + path);
    assertThat(pages.get("/home")).isEqualTo("rendered /home").isSameAs(page);
    pages.close();
  }

  @Test
  void theLruSet() {
    LruSet<Integer, Void> recent = LruSet.withCapacity(3);
    List.of(1, 2, 3, 1).forEach(recent::push);
    List<Integer> popped = recent.push(4);
    assertThat(popped).containsExactly(2);
    assertThat(recent).containsExactly(4, 1, 3);
  }

  @Test
  void theLruSetWithWeightsAndAHook() {
    LruSet<String, List<String>> words =
        LruSet.<String, List<String>>builder(8)
            .weigher(String::length)
            .onPop((word, dropped) -> dropped.add(word))
            .build();

    List<String> dropped = new ArrayList<>();
    words.push("larder", dropped);
    words.push("pantry", dropped);
    assertThat(dropped).containsExactly("larder");
  }

  @Test
  void theList() {
    DoublyLinkedList<String> queue = new DoublyLinkedList<>();
    DoublyLinkedList.Handle<String> wash = queue.addLast("wash");
    DoublyLinkedList.Handle<String> cook = queue.addLast("cook");
    queue.addAfter(cook, "eat");
    queue.moveToBack(wash);
    assertThat(queue).containsExactly("cook", "eat", "wash");
  }

  @Test
  void listpack() {
    Listpack pack = new Listpack().append(Element.of("hits"));
    pack.append(Element.fixed(IntegerType.INT64, 0));

    Listpack.Cursor counter = pack.seek(-1);
    counter.replace(Element.fixed(IntegerType.INT64, counter.get().asLong() + 1));

    Listpack copy = Listpack.parse(pack.toByteArray());
    long hits = copy.last().get().asLong();
    assertThat(hits).isEqualTo(1);
  }
}

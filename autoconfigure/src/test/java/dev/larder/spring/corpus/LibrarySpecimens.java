package dev.larder.spring.corpus;

import static dev.larder.spring.corpus.Shelf.filled;
import static dev.larder.spring.corpus.Shelf.with;
import static dev.larder.spring.corpus.Shelf.words;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.util.Map;
import kotlin.KotlinVersion;
import kotlin.Lazy;
import kotlin.LazyKt;
import kotlin.Pair;
import kotlin.Triple;
import kotlin.Unit;
import kotlin.collections.CollectionsKt;
import kotlin.collections.IndexedValue;
import kotlin.collections.MapsKt;
import kotlin.collections.SetsKt;
import kotlin.ranges.IntRange;
import kotlin.text.Regex;
import kotlin.text.RegexOption;
import org.apache.commons.collections4.bag.HashBag;
import org.apache.commons.collections4.bidimap.DualHashBidiMap;
import org.apache.commons.collections4.keyvalue.MultiKey;
import org.apache.commons.collections4.list.UnmodifiableList;
import org.apache.commons.collections4.map.CaseInsensitiveMap;
import org.apache.commons.collections4.map.LRUMap;
import org.apache.commons.collections4.map.ListOrderedMap;
import org.apache.commons.collections4.multimap.ArrayListValuedHashMap;
import org.apache.commons.collections4.queue.CircularFifoQueue;
import org.apache.commons.collections4.set.ListOrderedSet;
import org.apache.commons.lang3.Range;
import org.apache.commons.lang3.math.Fraction;
import org.apache.commons.lang3.mutable.MutableInt;
import org.apache.commons.lang3.tuple.ImmutablePair;
import org.apache.commons.lang3.tuple.MutableTriple;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;

final class LibrarySpecimens {

  private static final String JSON = "{\"id\":7,\"tags\":[\"a\",null,true],\"price\":1.5}";

  private LibrarySpecimens() {}

  static void jackson(Shelf shelf) {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    shelf.add("ObjectNode", () -> JsonMapper.shared().readTree(JSON));
    shelf.add("ArrayNode", () -> nodes.arrayNode().add(7L).add(new BigDecimal("1.10")));
    shelf.add("StringNode", () -> nodes.stringNode("a"));
    shelf.add("LongNode", () -> nodes.numberNode(7L));
    shelf.add("BinaryNode", () -> nodes.binaryNode(new byte[] {1, 2}));
    shelf.add("BooleanNode", () -> BooleanNode.TRUE);
    shelf.add("NullNode", NullNode::getInstance);
    shelf.add("MissingNode", MissingNode::getInstance);
    shelf.add("untyped map", () -> JsonMapper.shared().readValue(JSON, Map.class));
    shelf.add("JsonPointer", () -> JsonPointer.compile("/tags/0"));
  }

  static void commons(Shelf shelf) {
    shelf.add("ImmutablePair", () -> ImmutablePair.of("a", 1));
    shelf.add("MutableTriple", () -> MutableTriple.of("a", 1, 2L));
    shelf.add("MutableInt", () -> new MutableInt(7));
    shelf.add("Fraction", () -> Fraction.getFraction(3, 7));
    shelf.add("Range", () -> Range.of(1, 5));
    shelf.add("MultiKey", () -> new MultiKey<Object>("a", DayOfWeek.MONDAY));
    shelf.add(
        "ArrayListValuedHashMap",
        () -> with(new ArrayListValuedHashMap<>(), all -> all.put("a", 1)));
    shelf.add("ListOrderedMap", () -> filled(new ListOrderedMap<>()));
    shelf.add("LRUMap", () -> filled(new LRUMap<>(5)));
    shelf.add("CaseInsensitiveMap", () -> filled(new CaseInsensitiveMap<>()));
    shelf.add("DualHashBidiMap", () -> filled(new DualHashBidiMap<>()));
    shelf.add("HashBag", () -> new HashBag<>(words()));
    shelf.add("ListOrderedSet", () -> ListOrderedSet.listOrderedSet(words()));
    shelf.add("UnmodifiableList", () -> UnmodifiableList.unmodifiableList(words()));
    shelf.add("CircularFifoQueue", () -> new CircularFifoQueue<>(words()));
  }

  static void kotlin(Shelf shelf) {
    shelf.add("Unit", () -> Unit.INSTANCE);
    shelf.add("Pair", () -> new Pair<>("a", 1));
    shelf.add("Triple", () -> new Triple<>("a", 1, CollectionsKt.emptyList()));
    shelf.add("emptyList", CollectionsKt::emptyList);
    shelf.add("emptySet", SetsKt::emptySet);
    shelf.add("emptyMap", MapsKt::emptyMap);
    shelf.add(
        "buildList",
        () -> CollectionsKt.build(with(CollectionsKt.createListBuilder(), all -> all.add("a"))));
    shelf.add("buildSet", () -> SetsKt.build(with(SetsKt.createSetBuilder(), all -> all.add("a"))));
    shelf.add("buildMap", () -> MapsKt.build(filled(MapsKt.<String, Integer>createMapBuilder())));
    shelf.add("IndexedValue", () -> new IndexedValue<>(1, "a"));
    shelf.add("IntRange", () -> new IntRange(1, 5));
    shelf.add("lazy", () -> with(LazyKt.lazy(() -> "a"), Lazy::getValue));
    shelf.add("Regex", () -> new Regex("a+b", RegexOption.IGNORE_CASE));
    shelf.add("KotlinVersion", () -> new KotlinVersion(1, 2, 3));
  }
}

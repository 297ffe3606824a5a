package dev.larder.spring.corpus;

import static dev.larder.spring.corpus.Shelf.filled;
import static dev.larder.spring.corpus.Shelf.with;
import static dev.larder.spring.corpus.Shelf.words;

import com.google.common.base.Optional;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.EvictingQueue;
import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashBiMap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultiset;
import com.google.common.hash.HashCode;
import com.google.common.net.HostAndPort;
import com.google.common.net.MediaType;
import com.google.common.primitives.ImmutableIntArray;
import com.google.common.primitives.UnsignedLong;
import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Empty;
import com.google.protobuf.FieldMask;
import com.google.protobuf.Int64Value;
import com.google.protobuf.ListValue;
import com.google.protobuf.StringValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Syntax;
import com.google.protobuf.Timestamp;
import com.google.protobuf.Value;
import java.time.DayOfWeek;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Set;

final class GoogleSpecimens {

  private GoogleSpecimens() {}

  static void guava(Shelf shelf) {
    shelf.add("ImmutableList", () -> ImmutableList.copyOf(words()));
    shelf.add("ImmutableList of one", () -> ImmutableList.of("a"));
    shelf.add("ImmutableList of none", ImmutableList::of);
    shelf.add("ImmutableList.reverse", () -> ImmutableList.copyOf(words()).reverse());
    shelf.add("ImmutableSet", () -> ImmutableSet.copyOf(words()));
    shelf.add(
        "ImmutableSet of enums", () -> Sets.immutableEnumSet(DayOfWeek.MONDAY, DayOfWeek.FRIDAY));
    shelf.add(
        "ImmutableSortedSet",
        () -> ImmutableSortedSet.copyOf(String.CASE_INSENSITIVE_ORDER, words()));
    shelf.add("ImmutableMap", () -> ImmutableMap.copyOf(filled(new LinkedHashMap<>())));
    shelf.add("ImmutableMap.keySet", () -> ImmutableMap.of("a", 1, "b", 2).keySet());
    shelf.add("ImmutableSortedMap", () -> ImmutableSortedMap.of("b", 2, "a", 1));
    shelf.add("ImmutableBiMap", () -> ImmutableBiMap.of("a", 1, "b", 2));
    shelf.add("ImmutableMultiset", () -> ImmutableMultiset.of("a", "a", "b"));
    shelf.add("ImmutableListMultimap", () -> ImmutableListMultimap.of("a", 1, "a", 2));
    shelf.add("ImmutableTable", () -> ImmutableTable.of("row", "column", 1));
    shelf.add("ImmutableRangeSet", () -> ImmutableRangeSet.of(Range.closed(1, 5)));
    shelf.add("ImmutableIntArray", () -> ImmutableIntArray.of(1, 2, 3));
    shelf.add("HashMultiset", () -> HashMultiset.create(words()));
    shelf.add("TreeMultiset", () -> TreeMultiset.create(words()));
    shelf.add("ArrayListMultimap", () -> with(ArrayListMultimap.create(), all -> all.put("a", 1)));
    shelf.add("HashBiMap", () -> filled(HashBiMap.create()));
    shelf.add("HashBasedTable", () -> with(HashBasedTable.create(), all -> all.put("r", "c", 1)));
    shelf.add("EvictingQueue", () -> with(EvictingQueue.create(2), all -> all.addAll(words())));
    shelf.add("Lists.transform", () -> Lists.transform(words(), String::length));
    shelf.add("Range", () -> Range.atLeast(3));
    shelf.add("Optional", () -> Optional.of("a"));
    shelf.add("Optional.absent", Optional::absent);
    shelf.add("HostAndPort", () -> HostAndPort.fromParts("example.com", 443));
    shelf.add("MediaType", () -> MediaType.parse("text/x-recipe; charset=utf-8"));
    shelf.add("HashCode", () -> HashCode.fromLong(7));
    shelf.add("UnsignedLong", () -> UnsignedLong.valueOf(7));
  }

  static void protobuf(Shelf shelf) {
    shelf.add("StringValue", () -> StringValue.of("a"));
    shelf.add("StringValue in a HashSet", () -> new HashSet<>(Set.of(StringValue.of("a"))));
    shelf.add("Int64Value", () -> Int64Value.of(7));
    shelf.add("Timestamp", () -> Timestamp.newBuilder().setSeconds(7).setNanos(1).build());
    shelf.add("Empty", Empty::getDefaultInstance);
    shelf.add("FieldMask", () -> FieldMask.newBuilder().addAllPaths(words()).build());
    shelf.add("Struct", () -> Struct.newBuilder().putFields("a", text("b")).build());
    shelf.add("ListValue", () -> ListValue.newBuilder().addValues(text("a")).build());
    shelf.add("Any", () -> Any.pack(StringValue.of("a")));
    shelf.add("ByteString", () -> ByteString.copyFromUtf8("bytes"));
    shelf.add("enum", () -> Syntax.SYNTAX_PROTO3);
  }

  private static Value text(String text) {
    return Value.newBuilder().setStringValue(text).build();
  }
}

package dev.larder.failures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.ChangeListener;
import dev.larder.internal.store.EntryView;
import dev.larder.internal.store.Invariants;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Hears all that a cache tells the outside, and checks that it fits what the cache holds. */
final class Witness implements Hooks<Object, Object>, ChangeListener<Object, Object> {
  private static final List<Tags> SETS_OF_TAGS =
      Stream.of("", "a", "a b", "a c", "d")
          .map(tags -> tags.isEmpty() ? Tags.NONE : Tags.of(List.of(tags.split(" "))))
          .toList();

  /** The values that a key may have: the last one written, and those fetched since. */
  private final Map<Object, Set<Object>> current = new HashMap<>();

  private final Set<Object> cached = new HashSet<>();
  private final List<Object> disposed = new ArrayList<>();
  private int unsettled;

  @Override
  public void changing(Object key) {
    unsettled++;
  }

  @Override
  public void written(Object key, Object value, Duration ttl, Tags tags) {
    removed(key);
    fetched(key, value);
  }

  @Override
  public void removed(Object key) {
    current.remove(key);
  }

  @Override
  public void tagsRemoved(Tags tags) {
    current.keySet().removeIf(key -> tagsOf(key).overlaps(tags));
  }

  @Override
  public void cleared() {
    current.clear();
  }

  @Override
  public void settled(Object key) {
    unsettled--;
  }

  @Override
  public void onRemoval(Object key, Object value, RemovalCause cause) {
    disposed.add(value);
  }

  /** Gives a key up to two tags, of which one is common and one is rare. */
  static Tags tagsOf(Object key) {
    int number = Math.floorMod(key.toString().hashCode(), SETS_OF_TAGS.size());
    return SETS_OF_TAGS.get(number);
  }

  Object fetched(Object key, Object value) {
    current.computeIfAbsent(key, unused -> new HashSet<>()).add(value);
    return value;
  }

  /** Checks that each entry is one that the listeners know of, and was not disposed of. */
  void check(Engine<Object, Object> cache) {
    Invariants.check(unsettled == 0, "a listener waits for the end of a change");
    for (EntryView<Object, Object> entry : cache.contents().export()) {
      boolean known = current.getOrDefault(entry.key(), Set.of()).contains(entry.value());
      Invariants.check(known, "a change was made and not told, or told and not made");
      Invariants.check(!disposed.contains(entry.value()), "a cached value was disposed of");
      cached.add(entry.value());
    }
  }

  void checkAfterClosing() {
    assertThat(disposed).doesNotHaveDuplicates();
    assertThat(cached).isSubsetOf(disposed);
  }
}

package dev.larder.internal.store;

import static dev.larder.internal.store.Invariants.check;

import dev.larder.internal.entry.Tags;
import dev.larder.internal.support.HashedQueue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which slots have which tags. Each pair is one link, in a ring with the tag's other slots and in a
 * chain with the slot's other tags, so an entry comes and goes at the cost of its own tags. Nothing
 * is allocated before the first tag. Needs the lock.
 */
final class TagIndex {
  private static final @Nullable Link[] NO_SLOTS = {};

  /** A tag, and the head of its ring. */
  private static final class Group extends HashedQueue.Node<Group> {
    final String tag;
    @Nullable Link first;

    Group(String tag) {
      super(tag.hashCode());
      this.tag = tag;
    }

    @Override
    protected Object key() {
      return tag;
    }
  }

  /** One tag of one slot. Its final fields may be read without the lock. */
  static final class Link {
    private final Group group;
    private final int slot;
    private final @Nullable Link nextOfSlot;
    private Link previous = this;
    private Link next = this;

    private Link(Group group, int slot, @Nullable Link nextOfSlot) {
      this.group = group;
      this.slot = slot;
      this.nextOfSlot = nextOfSlot;
    }
  }

  private @Nullable HashedQueue<Group> groups;
  private @Nullable Link[] bySlot = NO_SLOTS;

  /** Does all that can fail of tagging a slot. No entry may come or go before {@link #set}. */
  @Nullable Link prepare(int slot, Tags tags) {
    if (tags.isEmpty()) {
      return null;
    }
    if (groups == null) {
      groups = new HashedQueue<>();
    }
    if (slot >= bySlot.length) {
      bySlot = Arrays.copyOf(bySlot, slot + slot / 2 + 1);
    }
    Link chain = null;
    for (int i = tags.count() - 1; i >= 0; i--) {
      Group group = find(tags.get(i));
      chain = new Link(group == null ? new Group(tags.get(i)) : group, slot, chain);
    }
    return chain;
  }

  /** Gives the slot the prepared tags, or none, in place of those that it had. It cannot fail. */
  void set(int slot, @Nullable Link prepared) {
    if (groups == null || slot >= bySlot.length) {
      return;
    }
    // The new links go in first, so that a tag which the slot keeps never loses its group.
    for (Link link = prepared; link != null; link = link.nextOfSlot) {
      join(link, groups);
    }
    for (Link link = bySlot[slot]; link != null; link = link.nextOfSlot) {
      leave(link);
    }
    bySlot[slot] = prepared;
  }

  /** Returns the slots that an eviction of these tags empties, each once. */
  int[] slotsWith(Tags tags) {
    IntStream.Builder slots = IntStream.builder();
    collect(Tags.ANY, slots);
    tags.list().forEach(tag -> collect(tag, slots));
    return slots.build().sorted().distinct().toArray();
  }

  /** Returns each slot's tags, for as long as the lock is held. */
  IntFunction<Tags> view() {
    return tagsIn(bySlot);
  }

  /** Returns each slot's tags as they are now, to be read under no lock. */
  IntFunction<Tags> copy() {
    return tagsIn(bySlot.clone());
  }

  void clear() {
    groups = null;
    bySlot = NO_SLOTS;
  }

  /** Throws unless the rings and the chains hold the same links, and only of slots in use. */
  void verify(IntPredicate inUse) {
    int unmatched = 0;
    for (int slot = 0; slot < bySlot.length; slot++) {
      for (Link link = bySlot[slot]; link != null; link = link.nextOfSlot) {
        check(link.slot == slot && inUse.test(slot), "a tag has outlived its entry");
        check(link.next.previous == link, "a tag's ring is broken");
        check(find(link.group.tag) == link.group, "an entry's tag cannot be found");
        unmatched++;
      }
    }
    for (Group group = groups == null ? null : groups.oldest();
        group != null;
        group = group.newer()) {
      check(group.first != null, "a tag has outlived its last entry");
      IntStream.Builder slots = IntStream.builder();
      collect(group.tag, slots);
      unmatched -= (int) slots.build().count();
    }
    check(unmatched == 0, "a tag lists other entries than those that have it");
  }

  private @Nullable Group find(String tag) {
    return groups == null ? null : groups.find(tag, tag.hashCode());
  }

  private void collect(String tag, IntStream.Builder slots) {
    Group group = find(tag);
    Link first = group == null ? null : group.first;
    for (Link link = first; link != null; link = link.next == first ? null : link.next) {
      slots.add(link.slot);
    }
  }

  private static void join(Link link, HashedQueue<Group> groups) {
    Link first = link.group.first;
    if (first == null) {
      link.group.first = link;
      groups.add(link.group);
    } else {
      link.next = first;
      link.previous = first.previous;
      first.previous.next = link;
      first.previous = link;
    }
  }

  private static void leave(Link link) {
    if (link.next == link) {
      link.group.first = null;
      HashedQueue.remove(link.group);
    } else {
      link.group.first = link.next;
      link.previous.next = link.next;
      link.next.previous = link.previous;
    }
  }

  private static IntFunction<Tags> tagsIn(@Nullable Link[] chains) {
    return slot -> {
      if (slot >= chains.length || chains[slot] == null) {
        return Tags.NONE;
      }
      List<String> tags = new ArrayList<>();
      for (Link link = chains[slot]; link != null; link = link.nextOfSlot) {
        tags.add(link.group.tag);
      }
      return Tags.ofSorted(tags);
    };
  }
}

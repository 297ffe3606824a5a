package dev.larder;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The simpler policies as their descriptions read, with no thought for speed. */
final class NaiveCache implements PolicyModel {

  private static final class Item {
    final String key;
    long weight;
    long queuedAt;
    int uses;
    boolean main;

    Item(String key) {
      this.key = key;
    }
  }

  private final Policy policy;
  private final Map<String, Item> items = new HashMap<>();
  private final List<Item> aside = new ArrayList<>();
  private final List<String> ghosts = new ArrayList<>();
  private long bound;
  private long time;

  NaiveCache(Policy policy, long bound) {
    this.policy = policy;
    this.bound = bound;
  }

  @Override
  public boolean read(String key) {
    Item item = items.get(key);
    if (item != null) {
      count(item);
      if (policy == Policy.LRU || policy == Policy.LFU) {
        item.queuedAt = ++time;
      }
    }
    return item != null;
  }

  @Override
  public void write(String key, long weight) {
    if (items.containsKey(key)) {
      lease(key);
      items.get(key).weight = weight;
      release(key);
    } else if (weight <= bound) {
      makeRoom(weight);
      Item item = new Item(key);
      item.weight = weight;
      item.queuedAt = ++time;
      item.main = Collections.replaceAll(ghosts, key, null);
      items.put(key, item);
    }
  }

  @Override
  public boolean remove(String key) {
    return items.remove(key) != null;
  }

  @Override
  public boolean lease(String key) {
    if (items.containsKey(key)) {
      aside.add(0, items.get(key));
    }
    return items.containsKey(key);
  }

  @Override
  public void release(String key) {
    Item item = items.get(key);
    if (item.weight > bound) {
      items.remove(key);
    } else {
      makeRoom(item.weight);
      count(item);
      item.queuedAt = ++time;
    }
    aside.remove(item);
  }

  @Override
  public void resize(long newBound) {
    bound = newBound;
    makeRoom(0);
  }

  @Override
  public List<String> keys() {
    List<Item> all = coldestFirst();
    Collections.reverse(all);
    all.addAll(0, aside);
    return all.stream().map(item -> item.key).toList();
  }

  private void count(Item item) {
    item.uses = policy == Policy.S3_FIFO ? Math.min(3, item.uses + 1) : item.uses + 1;
  }

  private List<Item> coldestFirst() {
    List<Item> order = new ArrayList<>(items.values());
    order.removeAll(aside);
    order.sort(
        Comparator.<Item, Boolean>comparing(item -> item.main)
            .thenComparing(item -> policy == Policy.LFU ? item.uses : 0)
            .thenComparing(item -> item.queuedAt));
    return order;
  }

  private void makeRoom(long weight) {
    while (weightOf(coldestFirst()) + weight > bound) {
      if (policy == Policy.S3_FIFO) {
        stepS3Fifo();
      } else {
        items.remove(coldestFirst().get(0).key);
      }
    }
  }

  private void stepS3Fifo() {
    List<Item> small = coldestFirst().stream().filter(item -> !item.main).toList();
    List<Item> main = coldestFirst().stream().filter(item -> item.main).toList();
    boolean fromSmall = main.isEmpty() || (!small.isEmpty() && weightOf(small) >= bound / 10);
    Item item = (fromSmall ? small : main).get(0);
    if (item.uses > 0) {
      item.uses = fromSmall ? 0 : item.uses - 1;
      item.main = true;
      item.queuedAt = ++time;
      return;
    }
    if (fromSmall) {
      ghosts.add(item.key);
      while (ghosts.size() > 2 * items.size()) {
        ghosts.remove(0);
      }
    }
    items.remove(item.key);
  }

  private static long weightOf(List<Item> some) {
    return some.stream().mapToLong(item -> item.weight).sum();
  }
}

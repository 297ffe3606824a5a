package dev.larder.internal.order;

import dev.larder.PolicyModel;
import dev.larder.internal.entry.EntryTable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The queues of {@link Adaptive} as plain lists, oldest first. It shares only what that learns. */
public final class NaiveAdaptive implements PolicyModel {
  private static final class Item {
    String key;
    long weight;
    int uses;
    int rounds;
    int lastUse;
    boolean returned;
    List<Item> queue;
  }

  private final List<Item> main = new ArrayList<>();
  private final List<Item> window = new ArrayList<>();
  private final List<Item> trial = new ArrayList<>();
  private final List<Item> leased = new ArrayList<>();
  private final LastUses evicted = new LastUses();
  private final TrialShare share = new TrialShare();
  private final ReturnGate gate = new ReturnGate();
  private long bound;
  private double ticks;
  private boolean hasEvicted;
  private boolean madeRoom;

  public NaiveAdaptive(long bound) {
    this.bound = bound;
  }

  @Override
  public boolean read(String key) {
    Item item = find(key);
    if (item != null) {
      item.uses = Math.min(3, item.uses + 1);
    }
    return item != null;
  }

  @Override
  public void write(String key, long weight) {
    if (lease(key)) {
      find(key).weight = weight;
      release(key);
    } else if (weight <= bound) {
      makeRoom(weight);
      add(key, weight);
    }
  }

  @Override
  public boolean remove(String key) {
    Item item = find(key);
    return item != null && item.queue.remove(item);
  }

  @Override
  public boolean lease(String key) {
    Item item = find(key);
    return item != null && item.queue.remove(item) && leased.add(item);
  }

  @Override
  public void release(String key) {
    Item item = find(key);
    if (item.weight <= bound) {
      makeRoom(item.weight);
      read(key);
      item.queue.add(item);
    }
    leased.remove(item);
  }

  @Override
  public void resize(long newBound) {
    bound = newBound;
    makeRoom(0);
  }

  @Override
  public List<String> keys() {
    List<String> keys = new ArrayList<>();
    all().forEach(item -> keys.add(0, item.key));
    return keys;
  }

  private void add(String key, long weight) {
    double time = 1.0 / (all().count() + 1);
    ticks += time * 1024;
    int age = evicted.take(hashOf(key), (int) ticks);
    int rival = 0;
    if (age != LastUses.UNKNOWN) {
      boolean spare = main.isEmpty() || weightOf(window, trial) > 2 * partOfAll(share.get());
      rival = spare ? Integer.MAX_VALUE : (int) ticks - mainVictim().lastUse;
    }
    if (madeRoom) {
      share.missed(ReturnGate.isSooner(age, rival) ? age / 1024.0 : Double.POSITIVE_INFINITY, time);
      madeRoom = false;
    }
    Item item = new Item();
    item.key = key;
    item.weight = weight;
    item.lastUse = (int) ticks;
    item.returned = gate.admits(age, rival);
    enter(item, item.returned ? main : window);
    while (window.size() > 1
        && weightOf(window) > partOfAll(Math.min(0.03, 1 / 3.0 * share.get()))) {
      enter(window.remove(0), trial);
    }
    while (!hasEvicted && !trial.isEmpty() && weightOf(window, trial) > partOfAll(share.get())) {
      promote();
    }
  }

  private void makeRoom(long weight) {
    while (weightOf(main, window, trial) + weight > bound) {
      List<Item> young = trial.isEmpty() ? window : trial;
      boolean isShort = young.isEmpty() || weightOf(window, trial) < partOfAll(share.get());
      if (isShort && !main.isEmpty()) {
        Item victim = mainVictim();
        share.evicted(((int) ticks - victim.lastUse) / 1024.0);
        judge(victim, false);
        main.remove(victim);
      } else if (young == trial && trial.get(0).uses > 0) {
        promote();
        continue;
      } else {
        evicted.add(
            hashOf(young.get(0).key), young.get(0).lastUse, (int) ticks, (int) all().count());
        young.remove(0);
      }
      hasEvicted = true;
      madeRoom = true;
    }
  }

  private Item mainVictim() {
    while (main.get(0).uses + main.get(0).rounds > 0) {
      Item item = main.remove(0);
      if (item.uses > 0) {
        if (item.rounds == 0) {
          share.rescued(((int) ticks - item.lastUse) / 1024.0);
        }
        judge(item, true);
        item.lastUse = (int) ticks;
      }
      item.rounds = Math.min(7, item.rounds + item.uses) - 1;
      enter(item, main);
    }
    return main.get(0);
  }

  private void judge(Item item, boolean wasUsed) {
    if (item.returned) {
      gate.learn(wasUsed);
      item.returned = false;
    }
  }

  private void promote() {
    trial.get(0).lastUse = (int) ticks;
    enter(trial.remove(0), main);
  }

  private static void enter(Item item, List<Item> queue) {
    item.uses = 0;
    item.queue = queue;
    queue.add(item);
  }

  private Stream<Item> all() {
    return Stream.of(trial, window, main, leased).flatMap(List::stream);
  }

  private Item find(String key) {
    return all().filter(item -> item.key.equals(key)).findAny().orElse(null);
  }

  private long partOfAll(double part) {
    return (long) (part * (double) weightOf(main, window, trial));
  }

  @SafeVarargs
  private static long weightOf(List<Item>... queues) {
    long weight = 0;
    for (List<Item> queue : queues) {
      weight += queue.stream().mapToLong(item -> item.weight).sum();
    }
    return weight;
  }

  private static int hashOf(String key) {
    return EntryTable.hash(key);
  }
}

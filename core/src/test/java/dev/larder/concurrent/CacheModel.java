package dev.larder.concurrent;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A bounded cache that may evict any entry, but only to make room for a key that it is storing.
 *
 * <p>Most calls are one atomic step. A store into a full cache is two, since a reader may see the
 * victim gone before the newcomer has arrived. A load registers itself in a step of its own, and
 * stores nothing if the key changes after that.
 *
 * @param loads the running load of each key, unless a change has voided it
 */
record CacheModel(Map<Integer, Integer> entries, Map<Integer, Call> loads) {
  static final int CAPACITY = 2;
  static final CacheModel EMPTY = new CacheModel(Map.of(), Map.of());

  /** A call by one thread, with the result that the real cache gave. */
  record Call(int thread, String method, List<Object> arguments, Object result) {
    int key() {
      return (Integer) arguments.get(0);
    }

    int value() {
      return (Integer) arguments.get(1);
    }
  }

  /** The state after a step, and whether the call has returned. */
  record Step(CacheModel state, boolean last) {}

  /** Returns the steps that the call can take next, which are none if its result is impossible. */
  List<Step> steps(Call call, boolean begun) {
    return switch (call.method()) {
      case "get", "peek" -> returns(call, entries.get(call.key()));
      case "size" -> returns(call, (long) entries.size());
      case "contents" -> returns(call, entries);
      case "put" -> store(call);
      case "putIfAbsent" ->
          entries.containsKey(call.key())
              ? returns(call, entries.get(call.key()))
              : call.result() == null ? store(call) : List.of();
      case "remove" ->
          new CacheModel(without(entries, call.key()), without(loads, call.key()))
              .returns(call, entries.containsKey(call.key()));
      case "clear" -> List.of(new Step(EMPTY, true));
      case "load" -> begun ? endLoad(call) : beginLoad(call);
      default -> throw new IllegalArgumentException(call.method());
    };
  }

  private List<Step> beginLoad(Call call) {
    if (entries.containsKey(call.key())) {
      return returns(call, entries.get(call.key()));
    }
    if (loads.containsKey(call.key())) {
      return returns(call, loads.get(call.key()).value());
    }
    return Objects.equals(call.result(), call.value())
        ? List.of(new Step(new CacheModel(entries, with(loads, call.key(), call)), false))
        : List.of();
  }

  private List<Step> endLoad(Call call) {
    return call.equals(loads.get(call.key())) ? store(call) : List.of(new Step(this, true));
  }

  private List<Step> store(Call call) {
    int key = call.key();
    if (entries.size() < CAPACITY || entries.containsKey(key)) {
      CacheModel stored = new CacheModel(with(entries, key, call.value()), without(loads, key));
      return List.of(new Step(stored, true));
    }
    List<Step> evictions = new ArrayList<>();
    for (int victim : entries.keySet()) {
      evictions.add(new Step(new CacheModel(without(entries, victim), loads), false));
    }
    return evictions;
  }

  private List<Step> returns(Call call, Object result) {
    return Objects.equals(call.result(), result) ? List.of(new Step(this, true)) : List.of();
  }

  private static <V> Map<Integer, V> with(Map<Integer, V> map, int key, V value) {
    Map<Integer, V> copy = new HashMap<>(map);
    copy.put(key, value);
    return copy;
  }

  private static <V> Map<Integer, V> without(Map<Integer, V> map, int key) {
    Map<Integer, V> copy = new HashMap<>(map);
    copy.remove(key);
    return copy;
  }
}

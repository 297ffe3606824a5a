package dev.larder.benchmarks.engine;

/** The kinds of key. Peers differ in how they fare on each. */
public enum Keys {
  LONG,
  STRING;

  /** Returns a new instance of the key with this number. */
  Object of(int number) {
    return this == LONG ? Long.valueOf(1000L + number) : "book:" + number;
  }

  /** Returns the keys of the numbers, with one instance for each distinct number. */
  Object[] of(int[] numbers, int range) {
    Object[] distinct = new Object[range];
    Object[] keys = new Object[numbers.length];
    for (int i = 0; i < keys.length; i++) {
      if (distinct[numbers[i]] == null) {
        distinct[numbers[i]] = of(numbers[i]);
      }
      keys[i] = distinct[numbers[i]];
    }
    return keys;
  }
}

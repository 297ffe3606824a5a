package dev.larder.internal.entry;

/** What a cache's weights and bound count. */
public enum WeightUnit {
  ENTRIES,
  BYTES,
  WEIGHT
}

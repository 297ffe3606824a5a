package dev.larder.internal;

/** What a cache's weights and bound count. */
public enum WeightUnit {
  ENTRIES,
  BYTES,
  WEIGHT
}

package dev.larder.internal;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.entry.Entry;
import dev.larder.internal.load.BatchLoader;
import dev.larder.internal.load.Loaders;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@link dev.larder.Larder#getAll}: hits without the lock, and then one batch for the rest. */
final class ManyKeys {
  private ManyKeys() {}

  static <K, V> Map<K, V> get(
      Access<K, V> cache, Iterable<? extends K> keys, BatchLoader<K, V> loader) {
    Map<K, @Nullable V> answer = new LinkedHashMap<>();
    keys.forEach(key -> answer.put(requireNonNull(key, "A cache key must not be null"), null));
    List<K> missing = new ArrayList<>();
    List<Entry<K, V>> due = new ArrayList<>();
    for (Map.Entry<K, @Nullable V> asked : answer.entrySet()) {
      Entry<K, V> entry = cache.getFresh(asked.getKey());
      if (entry == null) {
        missing.add(asked.getKey());
      } else {
        asked.setValue(entry.value());
        if (cache.isDueForRefresh(entry)) {
          due.add(entry);
        }
      }
    }
    if (!due.isEmpty()) {
      cache.refreshAll(due, loader);
    }
    if (!missing.isEmpty()) {
      List<@Nullable V> loaded = load(cache, missing, loader);
      for (int i = 0; i < missing.size(); i++) {
        answer.put(missing.get(i), loaded.get(i));
      }
    }
    answer.values().removeIf(Objects::isNull);
    return answer;
  }

  private static <K, V> List<@Nullable V> load(
      Access<K, V> cache, List<K> keys, BatchLoader<K, V> loader) {
    try {
      return cache.loadAll(keys, loader, true);
    } catch (Exception e) {
      throw Loaders.unchecked(e);
    }
  }
}

package dev.larder.spring.internal.cache;

import dev.larder.internal.entry.Entry;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** Makes entries that are their own {@link ValueWrapper}, so that a hit allocates nothing. */
final class WrapperEntries implements Entry.Factory<Object, Object> {

  @SuppressWarnings("unchecked") // Every hit is an entry that this factory has made.
  static Entry<Object, Object> entryOf(ValueWrapper hit) {
    return (Entry<Object, Object>) hit;
  }

  @Override
  public Entry<Object, Object> create(
      Object key, int hash, @Nullable Object value, long deadline, Entry.Kind kind) {
    return switch (kind) {
      case PLAIN -> new Wrapper(key, hash, value, deadline);
      case IDLING -> new IdlingWrapper(key, hash, value, deadline);
      case REFRESHING -> new RefreshingWrapper(key, hash, value, deadline);
    };
  }

  private static final class Wrapper extends Entry<Object, Object> implements ValueWrapper {
    Wrapper(Object key, int hash, @Nullable Object value, long deadline) {
      super(key, hash, value, deadline);
    }

    @Override
    public @Nullable Object get() {
      return value();
    }
  }

  private static final class IdlingWrapper extends Entry.Idling<Object, Object>
      implements ValueWrapper {
    IdlingWrapper(Object key, int hash, @Nullable Object value, long deadline) {
      super(key, hash, value, deadline);
    }

    @Override
    public @Nullable Object get() {
      return value();
    }
  }

  private static final class RefreshingWrapper extends Entry.Refreshing<Object, Object>
      implements ValueWrapper {
    RefreshingWrapper(Object key, int hash, @Nullable Object value, long deadline) {
      super(key, hash, value, deadline);
    }

    @Override
    public @Nullable Object get() {
      return value();
    }
  }
}

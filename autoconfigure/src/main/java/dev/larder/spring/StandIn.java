package dev.larder.spring;

import java.util.Objects;
import java.util.function.Function;

/**
 * Teaches the default codec one type that it would skip. Declare it as a bean, and wherever that
 * type occurs in a key or a value, snapshots and Redis hold its stand-in instead.
 *
 * <pre>{@code
 * @Bean
 * StandIn<Path, String> paths() {
 *   return StandIn.of(Path.class, Path::toString, Path::of);
 * }
 * }</pre>
 *
 * <p>It covers subtypes too, and of several that fit an object the most specific applies. The type
 * needs no allowed package, but the stand-in must be something that the codec stores. The functions
 * are called from many threads at once, never with null. If one throws, that entry is skipped.
 *
 * @param <T> the type to store
 * @param <S> what is stored in its place
 */
public final class StandIn<T, S> {

  private final Class<? super T> type;
  private final Function<? super T, ? extends S> store;
  private final Function<? super S, ? extends T> restore;

  private StandIn(
      Class<? super T> type,
      Function<? super T, ? extends S> store,
      Function<? super S, ? extends T> restore) {
    this.type = Objects.requireNonNull(type, "type");
    this.store = Objects.requireNonNull(store, "store");
    this.restore = Objects.requireNonNull(restore, "restore");
  }

  /**
   * Returns a mapping of the type to a stand-in and back.
   *
   * @param type the class or interface, without its type arguments
   * @param store makes the stand-in, and must leave the cached object as it is
   * @param restore makes an object that behaves as the original did, and equals it if it is a key
   * @throws IllegalArgumentException if the type is a primitive or {@code Object}
   */
  public static <T, S> StandIn<T, S> of(
      Class<? super T> type, Function<T, S> store, Function<S, T> restore) {
    StandIn<T, S> standIn = new StandIn<>(type, store, restore);
    if (type.isPrimitive() || type == Object.class) {
      throw new IllegalArgumentException(
          "A StandIn cannot be for " + type.getName() + ". Name the class that is skipped.");
    }
    return standIn;
  }

  /** Returns the class or interface whose objects are replaced. */
  public Class<? super T> type() {
    return type;
  }

  /** Returns what is stored in the object's place. */
  public S store(T object) {
    return store.apply(object);
  }

  /** Returns the object that the stand-in was stored for. */
  public T restore(S standIn) {
    return restore.apply(standIn);
  }
}

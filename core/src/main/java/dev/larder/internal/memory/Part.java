package dev.larder.internal.memory;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Something that the instances of a class hold: their fields, their elements, a private array.
 *
 * <p>A part's references come in slots, which are read whole or not at all: one element of a list,
 * one key with its value, or all the fields of an object.
 */
interface Part {

  /** Stands for data that cannot be read in any instance. */
  Part UNREADABLE = unreadable(owner -> true);

  /** Returns how many slots the owner has. */
  default int slots(Object owner) {
    return 0;
  }

  /** Returns the work of reading one slot, in references. */
  default int cost() {
    return 1;
  }

  /** Returns the bytes that are neither the owner's own fields nor reached through its slots. */
  default long hiddenBytes(Object owner, int slots) {
    return 0;
  }

  /** Tells whether the owner may keep alive more than this part shows. */
  default boolean isIncomplete(Object owner) {
    return false;
  }

  /** Starts to read the owner's slots. */
  default Cursor open(Object owner) {
    return (slot, references) -> {};
  }

  /** Passes on the references in every slot. */
  default void readAll(Object owner, int slots, Consumer<@Nullable Object> references) {
    Cursor cursor = open(owner);
    for (int slot = 0; slot < slots; slot++) {
      cursor.read(slot, references);
    }
  }

  /** Reads slots in rising order. */
  @FunctionalInterface
  interface Cursor {

    /** Passes on the references in a slot. */
    void read(int slot, Consumer<@Nullable Object> references);
  }

  /** A part with one slot and no hidden bytes. */
  @FunctionalInterface
  interface Single extends Part {

    void read(Object owner, Consumer<@Nullable Object> references);

    @Override
    default int slots(Object owner) {
      return 1;
    }

    @Override
    default Cursor open(Object owner) {
      return (slot, references) -> read(owner, references);
    }

    @Override
    default void readAll(Object owner, int slots, Consumer<@Nullable Object> references) {
      read(owner, references);
    }
  }

  /** Returns a part that is only bytes. */
  static <T> Part bytes(Class<T> type, ToLongFunction<T> bytes) {
    return new Part() {
      @Override
      public long hiddenBytes(Object owner, int slots) {
        return bytes.applyAsLong(type.cast(owner));
      }
    };
  }

  /** Returns a part that is one reference. */
  static <T> Single reference(Class<T> type, Function<T, @Nullable Object> getter) {
    return (owner, references) -> references.accept(getter.apply(type.cast(owner)));
  }

  /** Returns a part that stands for data that cannot be read in the owners that pass the test. */
  static Part unreadable(Predicate<Object> owners) {
    return new Part() {
      @Override
      public boolean isIncomplete(Object owner) {
        return owners.test(owner);
      }
    };
  }
}

package dev.larder.internal.memory;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Something that the instances of a class hold: their fields, their elements, a hidden array.
 *
 * <p>A part's references come in slots, which are what a {@link Walk} samples: one element of a
 * list, one key with its value, or all the fields of an object.
 */
interface Part {

  /** Returns how many slots the owner has. */
  default int slots(Object owner) {
    return 1;
  }

  /** Returns the work of reading one slot, in references. */
  default int cost() {
    return 1;
  }

  /** Returns the bytes that are neither the owner's own fields nor reached through its slots. */
  default long hiddenBytes(Object owner, int slots) {
    return 0;
  }

  /** Starts to read the owner's slots. */
  Cursor open(Object owner);

  /** Reads slots in rising order. */
  @FunctionalInterface
  interface Cursor {

    /** Passes on the references in a slot, or in the next one if this cursor cannot skip. */
    void read(int slot, Consumer<@Nullable Object> references);
  }

  /** Returns a part that is only bytes. */
  static <T> Part bytes(Class<T> type, ToLongFunction<T> bytes) {
    return new Part() {
      @Override
      public int slots(Object owner) {
        return 0;
      }

      @Override
      public long hiddenBytes(Object owner, int slots) {
        return bytes.applyAsLong(type.cast(owner));
      }

      @Override
      public Cursor open(Object owner) {
        return (slot, references) -> {};
      }
    };
  }

  /** Returns a part that is one reference. */
  static <T> Part reference(Class<T> type, Function<T, @Nullable Object> getter) {
    return owner -> (slot, references) -> references.accept(getter.apply(type.cast(owner)));
  }
}

package dev.larder.internal.memory;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A rough size of an object and of what it refers to directly. It is cheap enough to take of every
 * element of a list, because it goes no deeper and does not remember what it has met.
 */
final class Glance implements Consumer<@Nullable Object> {

  /** The most references that are read in one part of an object. */
  private static final int MAX_REFERENCES = 24;

  private static final int PLACES = 16;

  /**
   * The class that was last met in each place: the object, its first reference, and so on. Objects
   * of one class mostly hold the same classes in the same places, which saves looking shapes up.
   */
  private final Class<?>[] types = new Class<?>[PLACES];

  private final ClassShape[] shapes = new ClassShape[PLACES];
  private final int allowance;
  private int place;
  private long bytes;

  /** Takes the references that may be read for each object. */
  Glance(int allowance) {
    this.allowance = Math.min(allowance, MAX_REFERENCES);
  }

  long at(Object object) {
    bytes = 0;
    place = 0;
    try {
      if (object instanceof String) {
        accept(object);
        return bytes;
      }
      ClassShape shape = shapeOf(object, place++);
      bytes = shape.bytes;
      for (Part part : shape.parts) {
        int slots = part.slots(object);
        bytes += part.hiddenBytes(object, slots);
        if (slots > 0 && (long) slots * part.cost() <= allowance) {
          part.readAll(object, slots, this);
        }
      }
    } catch (RuntimeException changedMeanwhile) {
      // What was seen so far serves as well: a glance only steers the sample.
    }
    return bytes;
  }

  @Override
  public void accept(@Nullable Object object) {
    int here = place++ % PLACES;
    if (object instanceof String text) {
      bytes += JdkValues.EMPTY_STRING + text.length();
    } else if (object != null) {
      ClassShape shape = shapeOf(object, here);
      bytes += shape.bytes;
      for (Part part : shape.partsWithHiddenBytes) {
        bytes += part.hiddenBytes(object, part.slots(object));
      }
    }
  }

  private ClassShape shapeOf(Object object, int here) {
    if (types[here] != object.getClass()) {
      shapes[here] = ClassShape.ofClass(object.getClass());
      types[here] = object.getClass();
    }
    return shapes[here];
  }
}

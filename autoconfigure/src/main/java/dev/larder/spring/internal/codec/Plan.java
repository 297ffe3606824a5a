package dev.larder.spring.internal.codec;

/**
 * Writes the objects of one class. Most plans are a {@link StoredType}. The others look at each
 * object first, such as to see whether it is a constant, and then pick one.
 */
interface Plan {

  void write(GraphWriter out, Object object);
}

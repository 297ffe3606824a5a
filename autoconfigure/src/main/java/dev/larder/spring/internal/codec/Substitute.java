package dev.larder.spring.internal.codec;

/**
 * What is stored in an object's place, behind the name of the type that it has to turn back into.
 */
record Substitute(Class<?> type, Object form) {

  static void write(GraphWriter out, Object contents) {
    Substitute substitute = (Substitute) contents;
    out.writeClassName(substitute.type);
    out.writeObject(substitute.form);
  }
}

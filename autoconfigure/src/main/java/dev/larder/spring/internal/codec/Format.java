package dev.larder.spring.internal.codec;

import java.util.function.Function;

/** How the contents of one type are written and read, after the tag that tells the type. */
record Format<T>(Writer<T> writer, Reader<T> reader) {

  interface Writer<T> {
    void write(GraphWriter out, T object) throws ReflectiveOperationException;
  }

  interface Reader<T> {
    T read(GraphReader in) throws ReflectiveOperationException;
  }

  static <T> Format<T> of(Writer<T> writer, Reader<T> reader) {
    return new Format<>(writer, reader);
  }

  static <T> Format<T> text(Function<T, String> print, Function<String, T> parse) {
    return of(
        (out, object) -> out.writeString(print.apply(object)), in -> parse.apply(in.readString()));
  }

  static Format<Object> constant(Object constant) {
    return of((out, object) -> {}, in -> constant);
  }
}

package dev.larder.spring.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.function.Function;

/** Makes a Kryo serializer of two functions. */
final class Serializers {

  private Serializers() {}

  interface Writer<T> {
    void write(ObjectGraph graph, Output out, T object) throws ReflectiveOperationException;
  }

  interface Reader<T> {
    T read(ObjectGraph graph, Input in) throws ReflectiveOperationException;
  }

  static <T> Serializer<T> of(Writer<T> writer, Reader<T> reader) {
    return new Serializer<>() {
      @Override
      public void write(Kryo kryo, Output out, T object) {
        try {
          writer.write((ObjectGraph) kryo, out, object);
        } catch (ReflectiveOperationException e) {
          throw Refusal.unsupported(object.getClass(), "cannot be taken apart");
        }
      }

      @Override
      public T read(Kryo kryo, Input in, Class<? extends T> type) {
        try {
          return reader.read((ObjectGraph) kryo, in);
        } catch (ReflectiveOperationException e) {
          Throwable cause = e.getCause() == null ? e : e.getCause();
          throw Refusal.outdated(
              type.getName(), "threw " + cause.getClass().getName() + " on being rebuilt");
        }
      }
    };
  }

  static <T> Serializer<T> text(Function<T, String> print, Function<String, T> parse) {
    return of(
        (graph, out, object) -> out.writeString(print.apply(object)),
        (graph, in) -> parse.apply(in.readString()));
  }

  static Serializer<Object> constant(Object constant) {
    return of((graph, out, object) -> {}, (graph, in) -> constant);
  }
}

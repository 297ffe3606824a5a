package dev.larder.internal.memory;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The collection inside a wrapper such as {@link Collections#unmodifiableList}.
 *
 * <p>Every method of a wrapper calls the collection inside, which may be lazy, and its field is
 * closed to reflection. But an object stream is shown each object before it writes it. So the
 * wrapper is written to nowhere, and the first thing in it is caught and left unwritten. Of that
 * object only {@code writeReplace} runs, if it has one.
 */
final class Wrapped implements Part {

  private static final int COST_OF_A_STREAM = 32;

  static boolean isWrapper(Class<?> type) {
    return Serializable.class.isAssignableFrom(type)
        && Stream.of("Unmodifiable", "Synchronized", "Checked", "SetFromMap", "AsLIFOQueue")
            .anyMatch(kind -> type.getName().startsWith("java.util.Collections$" + kind));
  }

  @Override
  public int cost() {
    return COST_OF_A_STREAM;
  }

  @Override
  public Cursor open(Object wrapper) {
    return (slot, references) -> references.accept(unwrap(wrapper));
  }

  private static @Nullable Object unwrap(Object wrapper) {
    try (Catcher catcher = new Catcher()) {
      catcher.writeObject(wrapper);
      Object inside = catcher.caught;
      boolean standIn = inside != null && inside.getClass().getName().equals("java.util.CollSer");
      return standIn ? contents(wrapper) : inside;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** {@code List.of} and its kin show only a stand-in, but that proves them safe to read. */
  private static Object contents(Object wrapper) {
    if (wrapper instanceof Map<?, ?> map) {
      List<Object> keysAndValues = new ArrayList<>(2 * map.size());
      map.forEach((key, value) -> Collections.addAll(keysAndValues, key, value));
      return keysAndValues.toArray();
    }
    return Arrays.asList(((Collection<?>) wrapper).toArray());
  }

  private static final class Catcher extends ObjectOutputStream {
    private boolean insideWrapper;
    private @Nullable Object caught;

    Catcher() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    @Override
    protected @Nullable Object replaceObject(Object object) {
      if (!insideWrapper) {
        insideWrapper = true;
        return object;
      }
      if (caught == null) {
        caught = object;
      }
      return null;
    }
  }
}

package dev.larder.internal.memory;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The collection behind a serializable view or wrapper, such as a {@code headMap} or {@link
 * Collections#unmodifiableList}.
 *
 * <p>Every method of a view calls the collection behind it, which may be lazy or much larger, and
 * its field is closed to reflection. But an object stream is shown each object before it writes it.
 * So the view is written to nowhere, and the objects in its fields are caught and left unwritten.
 * Of those objects only {@code writeReplace} runs, if they have one.
 */
final class BackingCollection implements Part.Single {

  private static final int COST_OF_A_STREAM = 32;

  /** What {@code List.of}, its kin and enum sets show to a stream in place of themselves. */
  private static final Set<String> STAND_INS =
      Set.of("java.util.CollSer", "java.util.EnumSet$SerializationProxy");

  @Override
  public int cost() {
    return COST_OF_A_STREAM;
  }

  @Override
  public void read(Object view, Consumer<@Nullable Object> references) {
    for (Object held : fieldsOf(view)) {
      // A stand-in proves that the collection is the JDK's own, and so safe to read.
      references.accept(STAND_INS.contains(held.getClass().getName()) ? copyOf(view) : held);
    }
  }

  private static List<Object> fieldsOf(Object view) {
    try (Catcher catcher = new Catcher()) {
      catcher.writeObject(view);
      return catcher.caught;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Object copyOf(Object view) {
    if (view instanceof Map<?, ?> map) {
      List<Object> keysAndValues = new ArrayList<>(2 * map.size());
      map.forEach((key, value) -> Collections.addAll(keysAndValues, key, value));
      return keysAndValues.toArray();
    }
    return Arrays.asList(((Collection<?>) view).toArray());
  }

  private static final class Catcher extends ObjectOutputStream {
    private final List<Object> caught = new ArrayList<>(2);
    private boolean insideView;

    Catcher() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    @Override
    protected @Nullable Object replaceObject(Object object) {
      if (!insideView) {
        insideView = true;
        return object;
      }
      caught.add(object);
      return null;
    }
  }
}

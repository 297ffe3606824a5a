package dev.larder.spring.internal.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads what {@link GraphWriter} wrote, one key or value after another, within the limits. */
final class GraphReader extends ByteReader {

  private static final StoredType[] NO_TYPES = {};
  private static final Object[] NO_OBJECTS = {};

  private final StoredTypes types;

  // Most graphs are a key or a small record, so these start without an array or list of their own.
  private StoredType[] named = NO_TYPES;
  private int namedCount;

  /** The objects with identity, in the order that they began. Null until one exists. */
  private @Nullable Object[] objects = NO_OBJECTS;

  private int objectCount;
  private @Nullable List<Runnable> checks;

  /** The position of the innermost object with identity that is being read. */
  private int current;

  private int depth;
  private int elementsLeft;
  private int varyingHashes;
  private boolean sawReference;

  GraphReader(StoredTypes types) {
    this.types = types;
  }

  Object decode(byte[] bytes) {
    if (bytes.length > ByteWriter.MAX_BYTES) {
      throw Refusal.damaged("it is longer than any entry");
    }
    reset(bytes);
    try {
      Object object = readObject();
      if (object == null || !isAtEnd()) {
        throw Refusal.damaged("it is not one object");
      }
      if (sawReference && checks != null) {
        checks.forEach(Runnable::run);
      }
      return object;
    } catch (StackOverflowError e) {
      throw Refusal.damaged("a hash code or a comparison never ends");
    }
  }

  /** Leaves nothing of the last graph, which may have failed at any point, for this one to see. */
  private void reset(byte[] bytes) {
    start(bytes);
    Arrays.fill(objects, 0, objectCount, null);
    objectCount = 0;
    namedCount = 0;
    checks = null;
    current = 0;
    depth = 0;
    elementsLeft = bytes.length;
    varyingHashes = 0;
    sawReference = false;
  }

  StoredTypes types() {
    return types;
  }

  @Nullable Object readObject() {
    int tag = readVarInt();
    if (tag == StoredType.NULL) {
      return null;
    }
    if (depth >= GraphWriter.MAX_DEPTH) {
      throw Refusal.damaged("it is nested too deeply");
    }
    StoredType type = readType(tag);
    varyingHashes += type.hashVaries() ? 1 : 0;
    depth++;
    Object object = type.hasIdentity() ? readWithIdentity(type) : type.readContents(this);
    depth--;
    return object;
  }

  /** Reads an object that the writer cannot have left out or given another type. */
  <T> T readObject(Class<T> type) {
    Object object = readObject();
    if (!type.isInstance(object)) {
      throw Refusal.damaged("a part is missing or has the wrong type");
    }
    return type.cast(Objects.requireNonNull(object));
  }

  @Nullable Object[] readElements() {
    @Nullable Object[] elements = new Object[readLength()];
    for (int i = 0; i < elements.length; i++) {
      elements[i] = readObject();
    }
    return elements;
  }

  int readLength() {
    return claim(readVarInt());
  }

  /**
   * Checks a number of elements. Each takes at least a byte, so all containers together cannot have
   * more than the input has bytes, and a damaged length cannot make us allocate more than that.
   */
  int claim(int length) {
    if (length < 0 || length > elementsLeft) {
      throw Refusal.damaged("a length exceeds the data");
    }
    elementsLeft -= length;
    return length;
  }

  /**
   * Makes the object that is being read known before it is filled, so its parts can refer to it.
   */
  void publish(Object object) {
    objects[current] = object;
  }

  /** Has the check run once the graph is whole, if there may have been a cycle in it. */
  void checkAfterCycles(Runnable check) {
    if (checks == null) {
      checks = new ArrayList<>();
    }
    checks.add(check);
  }

  /** Returns how many of the objects so far may have had another hash code in the writer's JVM. */
  int varyingHashes() {
    return varyingHashes;
  }

  private StoredType readType(int tag) {
    if (tag == StoredType.NAMED) {
      StoredType type = types.readName(this);
      if (namedCount == named.length) {
        named = Arrays.copyOf(named, 2 * namedCount + 2);
      }
      named[namedCount++] = type;
      return type;
    }
    if (tag == StoredType.REPEATED) {
      int position = readVarInt();
      if (position < 0 || position >= namedCount) {
        throw Refusal.damaged("it refers to a class that it does not name");
      }
      return named[position];
    }
    return BuiltInTypes.withTag(tag);
  }

  private Object readWithIdentity(StoredType type) {
    int marker = readVarInt();
    if (marker != GraphWriter.FIRST) {
      return earlierObject(type, marker - GraphWriter.REFERENCE);
    }
    int outer = current;
    if (objectCount == objects.length) {
      objects = Arrays.copyOf(objects, 2 * objectCount + 2);
    }
    current = objectCount++;
    Object object = type.readContents(this);
    publish(object);
    current = outer;
    return object;
  }

  private Object earlierObject(StoredType type, int position) {
    if (position < 0 || position >= objectCount) {
      throw Refusal.damaged("it refers to an object that it does not hold");
    }
    Object object = objects[position];
    if (object == null) {
      // A record or an immutable list exists only once its parts do.
      throw Refusal.containsItself(type.type());
    }
    sawReference = true;
    varyingHashes++;
    return object;
  }
}

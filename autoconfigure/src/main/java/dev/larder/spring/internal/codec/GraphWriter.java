package dev.larder.spring.internal.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes one key or value, within the limits.
 *
 * <p>Every object, however deep, starts with its type, so that each class is checked where it
 * occurs and not assumed from a field's declaration. If the type has identity, a number follows:
 * {@link #FIRST} and then the contents, or a reference to an object that was written earlier.
 */
final class GraphWriter extends ByteWriter {

  static final int MAX_DEPTH = 256;
  static final int FIRST = 1;

  /** A reference is this plus the object's position among those with identity. */
  static final int REFERENCE = 2;

  /** Most graphs are small, and a scan spares their objects an identity hash. */
  private static final int SCANNED = 16;

  private final StoredTypes types;
  private final List<StoredType> named = new ArrayList<>();
  private final List<Object> firstObjects = new ArrayList<>();
  private @Nullable IdentityHashMap<Object, Integer> laterObjects;
  private @Nullable Set<String> notAllowed;
  private int[] names = Encoded.NO_NAMES;
  private int nameBounds;
  private int depth;
  private int varyingHashes;
  private boolean needsTrialRead;

  GraphWriter(StoredTypes types) {
    this.types = types;
  }

  byte[] encode(Object object) {
    try {
      writeObject(object);
    } catch (Overflow e) {
      throw Refusal.overLimit(object.getClass(), "takes more than " + (MAX_BYTES >> 20) + " MB");
    }
    if (notAllowed != null) {
      throw Refusal.notAllowed(notAllowed);
    }
    return toByteArray();
  }

  void writeObject(@Nullable Object object) {
    if (object == null) {
      writeVarInt(StoredType.NULL);
    } else {
      types.planFor(object.getClass()).write(this, object);
    }
  }

  void writeElements(@Nullable Object[] elements) {
    writeVarInt(elements.length);
    for (Object element : elements) {
      writeObject(element);
    }
  }

  /** Writes the contents for the object, unless it was written before. Often the two are one. */
  void writeAs(StoredType type, Object object, Object contents) {
    if (depth >= MAX_DEPTH) {
      throw Refusal.overLimit(
          object.getClass(), "is nested more than " + MAX_DEPTH + " levels deep");
    }
    if (type.hasIdentity() && writeReference(type, object)) {
      return;
    }
    writeType(type);
    if (type.hasIdentity()) {
      remember(object);
      writeVarInt(FIRST);
    }
    varyingHashes += type.hashVaries() ? 1 : 0;
    depth++;
    type.writeContents(this, contents);
    depth--;
  }

  /** Writes a reference if the object was written before, and returns whether it was. */
  boolean writeReference(StoredType type, Object object) {
    int position = positionOf(object);
    if (position >= 0) {
      writeType(type);
      writeVarInt(REFERENCE + position);
      varyingHashes++;
    }
    return position >= 0;
  }

  void writeClassName(Class<?> type) {
    int start = size();
    writeString(type.getName());
    markName(start);
  }

  /** Notes that the bytes from this offset on name a class, as they will in many other entries. */
  void markName(int start) {
    if (nameBounds == names.length) {
      names = Arrays.copyOf(names, Math.max(2, 2 * nameBounds));
    }
    names[nameBounds++] = start;
    names[nameBounds++] = size();
  }

  /** See {@link Encoded#names}. */
  int[] names() {
    return nameBounds == names.length ? names : Arrays.copyOf(names, nameBounds);
  }

  /** Fails the write, but only at its end, so that one message can name every missing package. */
  void noteNotAllowed(String className) {
    if (notAllowed == null) {
      notAllowed = new LinkedHashSet<>();
    }
    notAllowed.add(className);
  }

  /** Returns how many of the objects so far may have another hash code in the next JVM. */
  int varyingHashes() {
    return varyingHashes;
  }

  /** Says that only reading the bytes back can tell whether they give the same object. */
  void askForTrialRead() {
    needsTrialRead = true;
  }

  boolean needsTrialRead() {
    return needsTrialRead;
  }

  private void writeType(StoredType type) {
    int position = type.tag() == StoredType.NAMED ? named.indexOf(type) : -1;
    if (position >= 0) {
      writeVarInt(StoredType.REPEATED);
      writeVarInt(position);
      return;
    }
    writeVarInt(type.tag());
    if (type.tag() == StoredType.NAMED) {
      named.add(type);
      int start = size();
      type.writeName(this);
      markName(start);
    }
  }

  @SuppressWarnings("ReferenceEquality") // equal objects stay two
  private int positionOf(Object object) {
    for (int i = 0; i < firstObjects.size(); i++) {
      if (firstObjects.get(i) == object) {
        return i;
      }
    }
    return laterObjects == null ? -1 : laterObjects.getOrDefault(object, -1);
  }

  private void remember(Object object) {
    if (firstObjects.size() < SCANNED) {
      firstObjects.add(object);
      return;
    }
    if (laterObjects == null) {
      laterObjects = new IdentityHashMap<>();
    }
    laterObjects.put(object, SCANNED + laterObjects.size());
  }
}

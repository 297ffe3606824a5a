package dev.larder.spring.internal.codec;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The types that have a tag, and need neither a name in the bytes nor an allowed package. A tag
 * keeps its meaning for good. A reader skips an entry with a tag that it does not know.
 */
final class BuiltInTypes {

  private static final @Nullable StoredType[] BY_TAG = new StoredType[128];
  private static final Map<Class<?>, StoredType> BY_CLASS = new HashMap<>();

  static {
    Stream.of(
            ValueTypes.all(),
            TimeTypes.all(),
            ArrayTypes.all(),
            ContainerTypes.all(),
            SpringTypes.all())
        .flatMap(List::stream)
        .forEach(
            type -> {
              addTag(type);
              BY_CLASS.put(type.type(), type);
            });
    Stream.of(
            Constants.TYPE, SerialForm.TYPE, StandIns.TYPE, ClassTypes.CLASS_OBJECT, Wrappers.TYPE)
        .forEach(BuiltInTypes::addTag);
  }

  private BuiltInTypes() {}

  static StoredType withTag(int tag) {
    StoredType type = tag >= 0 && tag < BY_TAG.length ? BY_TAG[tag] : null;
    if (type == null) {
      throw Refusal.damaged("it has an unknown type");
    }
    return type;
  }

  /** Returns the type that is this class, or that a library's private class behaves like. */
  static @Nullable StoredType forClass(Class<?> type) {
    StoredType exact = BY_CLASS.get(type);
    if (exact != null) {
      return exact;
    }
    Class<?> family = ValueTypes.familyOf(type);
    family = family != null ? family : ContainerTypes.familyOf(type);
    return family == null ? null : BY_CLASS.get(family);
  }

  private static void addTag(StoredType type) {
    if (BY_TAG[type.tag()] != null) {
      throw new IllegalStateException("Two types have the tag " + type.tag());
    }
    BY_TAG[type.tag()] = type;
  }
}

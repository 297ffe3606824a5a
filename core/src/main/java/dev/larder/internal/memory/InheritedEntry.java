package dev.larder.internal.memory;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The key and value that a library's class inherits from one of the JDK's map entries, as the
 * entries of Guava's maps do. The fields are closed, and the subclass may override the getters with
 * anything, so the getters are called as {@code super.getKey()} would call them.
 */
record InheritedEntry(MethodHandle key, MethodHandle value) implements Part.Single {

  /** Returns the part for a subclass of the JDK's entry, if the subclass's module is open. */
  static Part of(Class<?> type, Class<?> jdkEntry) {
    Class<?> heir = type;
    while (heir.getSuperclass() != jdkEntry) {
      heir = heir.getSuperclass();
    }
    MethodType getter = MethodType.methodType(Object.class);
    try {
      MethodHandles.Lookup inHeir = MethodHandles.privateLookupIn(heir, MethodHandles.lookup());
      return new InheritedEntry(
          inHeir.findSpecial(jdkEntry, "getKey", getter, heir),
          inHeir.findSpecial(jdkEntry, "getValue", getter, heir));
    } catch (ReflectiveOperationException closedModule) {
      return Part.UNREADABLE;
    }
  }

  @Override
  public int cost() {
    return 2;
  }

  @Override
  public void read(Object entry, Consumer<@Nullable Object> references) {
    references.accept(call(key, entry));
    references.accept(call(value, entry));
  }

  private static @Nullable Object call(MethodHandle getter, Object entry) {
    try {
      return getter.invoke(entry);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("A getter threw a checked exception", e);
    }
  }
}

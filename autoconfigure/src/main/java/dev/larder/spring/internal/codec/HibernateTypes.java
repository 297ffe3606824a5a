package dev.larder.spring.internal.codec;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Stores a loaded Hibernate proxy as its entity, and a loaded collection as a plain one. What is
 * still lazy is refused and not woken: it would need a session, and must not come back empty.
 */
final class HibernateTypes {

  private static final String PROXY = "org.hibernate.proxy.HibernateProxy";
  private static final String COLLECTION = "org.hibernate.collection.spi.PersistentCollection";
  private static final String FETCH = "Fetch it before the method returns";

  private HibernateTypes() {}

  static @Nullable Plan plan(Class<?> type) {
    if (is(type, PROXY)) {
      return (out, proxy) -> out.writeObject(entity(proxy));
    }
    return is(type, COLLECTION) ? (out, lazy) -> out.writeObject(plainCopy(lazy)) : null;
  }

  private static boolean is(Class<?> type, String interfaceName) {
    return Classes.supertypes(type).stream()
        .anyMatch(candidate -> candidate.getName().equals(interfaceName));
  }

  private static Object entity(Object proxy) {
    Object initializer = call(proxy, "getHibernateLazyInitializer");
    if ((Boolean) call(initializer, "isUninitialized")) {
      Class<?> entity = (Class<?>) call(initializer, "getPersistentClass");
      throw Refusal.withoutStandIn(entity, "is a lazy Hibernate proxy", FETCH);
    }
    return call(initializer, "getImplementation");
  }

  private static Object plainCopy(Object lazy) {
    if (!(Boolean) call(lazy, "wasInitialized")) {
      Object owner = callOrNull(lazy, "getOwner");
      Class<?> type = (owner == null ? lazy : owner).getClass();
      throw Refusal.withoutStandIn(type, "has a lazy Hibernate collection", FETCH);
    }
    if (lazy instanceof Map<?, ?> map) {
      return map instanceof SortedMap<?, ?> sorted
          ? new TreeMap<>(sorted)
          : new LinkedHashMap<>(map);
    }
    if (lazy instanceof Set<?> set) {
      return set instanceof SortedSet<?> sorted ? new TreeSet<>(sorted) : new LinkedHashSet<>(set);
    }
    return new ArrayList<>((Collection<?>) lazy);
  }

  private static Object call(Object target, String method) {
    return Objects.requireNonNull(callOrNull(target, method));
  }

  private static @Nullable Object callOrNull(Object target, String method) {
    try {
      return target.getClass().getMethod(method).invoke(target);
    } catch (ReflectiveOperationException e) {
      throw Refusal.unsupported(target.getClass(), "is from an unknown release of Hibernate");
    }
  }
}

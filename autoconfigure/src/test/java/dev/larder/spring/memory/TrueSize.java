package dev.larder.spring.memory;

import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.openjdk.jol.vm.VM;

/**
 * What JOL measures in a value, beside a twin that was made in the same way. JOL's own walk would
 * not do: it enters classes, and fills their caches of reflection as it goes.
 *
 * @param own the bytes that the twin does not reach, which is what evicting the value frees
 * @param reachable all the bytes that the value reaches
 */
record TrueSize(long own, long reachable) {

  static {
    // The first lets JOL into records. It measures well enough without attaching, which is slow.
    System.setProperty("jol.magicFieldOffset", "true");
    System.setProperty("jol.skipDynamicAttach", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  private static final ClassValue<long[]> REFERENCE_OFFSETS =
      new ClassValue<>() {
        @Override
        protected long[] computeValue(Class<?> type) {
          return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
              .flatMap(level -> Stream.of(level.getDeclaredFields()))
              .filter(field -> !Modifier.isStatic(field.getModifiers()))
              .filter(field -> !field.getType().isPrimitive())
              .mapToLong(VM.current()::fieldOffset)
              .toArray();
        }
      };

  static TrueSize of(Object value, Object twin) {
    Set<Object> shared = reachedFrom(twin, Collections.emptySet());
    return new TrueSize(
        bytes(reachedFrom(value, shared)), bytes(reachedFrom(value, Collections.emptySet())));
  }

  private static long bytes(Set<Object> objects) {
    return objects.stream().mapToLong(VM.current()::sizeOf).sum();
  }

  private static Set<Object> reachedFrom(Object root, Set<Object> stops) {
    Set<Object> reached = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Object> waiting = new ArrayDeque<>(List.of(root));
    while (!waiting.isEmpty()) {
      Object object = waiting.pop();
      if (!belongsToTheJvm(object) && !stops.contains(object) && reached.add(object)) {
        referencesOf(object).stream().filter(Objects::nonNull).forEach(waiting::push);
      }
    }
    return reached;
  }

  private static boolean belongsToTheJvm(Object object) {
    return object instanceof Class || object instanceof ClassLoader || object instanceof Thread;
  }

  private static List<Object> referencesOf(Object object) {
    if (object instanceof Object[] array) {
      return Arrays.asList(array);
    }
    List<Object> references = new ArrayList<>();
    for (long offset : REFERENCE_OFFSETS.get(object.getClass())) {
      references.add(VM.current().getObject(object, offset));
    }
    return references;
  }
}

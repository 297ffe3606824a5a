package dev.larder.internal.memory;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * How to measure the instances of one class.
 *
 * @param bytes the size of an instance's header and fields
 * @param parts what it holds beyond them
 */
record Shape(long bytes, List<Part> parts) {

  // Two caches, so that no class loader is kept alive. A map would pin a class that should go
  // before Larder does, and a ClassValue would pin Larder to a class that outlives it.
  private static final Map<Class<?>, Shape> LASTING = new ConcurrentHashMap<>();
  private static final ClassValue<Shape> PASSING =
      new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
          return describe(type);
        }
      };

  static Shape of(Class<?> type) {
    Shape shape = LASTING.get(type);
    if (shape != null) {
      return shape;
    }
    return outlivesLarder(type)
        ? LASTING.computeIfAbsent(type, Shape::describe)
        : PASSING.get(type);
  }

  static boolean isJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  private static boolean outlivesLarder(Class<?> type) {
    ClassLoader loader = Shape.class.getClassLoader();
    while (loader != null && loader != type.getClassLoader()) {
      loader = loader.getParent();
    }
    return loader == type.getClassLoader();
  }

  private static Shape describe(Class<?> type) {
    if (type.isArray()) {
      Class<?> component = type.getComponentType();
      Part elements =
          component.isPrimitive()
              ? Part.bytes(type, array -> Layout.array(component, Array.getLength(array)))
              : new ArrayElements();
      return new Shape(0, List.of(elements));
    }
    if (Boundary.isShared(type)) {
      return new Shape(0, List.of());
    }
    List<Part> parts = new ArrayList<>();
    if (!Boundary.isOpaque(type)) {
      addParts(type, parts);
    }
    return new Shape(Layout.instance(type), List.copyOf(parts));
  }

  private static void addParts(Class<?> type, List<Part> parts) {
    if (Proxy.isProxyClass(type)) {
      parts.add(Part.reference(Object.class, Proxy::getInvocationHandler));
      return;
    }
    List<Field> fields = new ArrayList<>();
    Class<?> level = type;
    for (; !isJdk(level); level = level.getSuperclass()) {
      for (Field field : Layout.instanceFields(level)) {
        if (Boundary.follows(field) && field.trySetAccessible()) {
          fields.add(field);
        }
      }
    }
    if (!fields.isEmpty()) {
      parts.add(new Fields(fields));
    }
    JdkCollections.partOf(type, level).ifPresent(parts::add);
    parts.addAll(JdkValues.partsOf(type));
  }

  private static final class Fields implements Part {
    private final Field[] fields;

    Fields(List<Field> fields) {
      this.fields = fields.toArray(Field[]::new);
    }

    @Override
    public int cost() {
      return fields.length;
    }

    @Override
    public Cursor open(Object owner) {
      return (slot, references) -> {
        for (Field field : fields) {
          try {
            references.accept(field.get(owner));
          } catch (IllegalAccessException e) {
            throw new IllegalStateException(field + " was made accessible", e);
          }
        }
      };
    }
  }

  private static final class ArrayElements implements Part {
    @Override
    public int slots(Object owner) {
      return ((Object[]) owner).length;
    }

    @Override
    public long hiddenBytes(Object owner, int slots) {
      return Layout.references(slots);
    }

    @Override
    public Cursor open(Object owner) {
      return (slot, references) -> references.accept(((Object[]) owner)[slot]);
    }
  }
}

package dev.larder.internal.memory;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How to measure the instances of one class. Immutable, and worked out once for each class. */
final class ClassShape {

  private static final ClassShape SHARED = new ClassShape(0, List.of(), List.of());
  private static final ClassShape OBJECT_ARRAY =
      new ClassShape(0, List.of(new ArrayElements()), List.of());

  // No cache may keep a class loader alive. A map would pin a class that should be unloaded before
  // Larder, and a ClassValue of shapes would pin Larder to a class that outlives it. A hidden
  // class, such as a lambda's, can go either way, so only a number is kept for it.
  private static final Map<Class<?>, ClassShape> LASTING = new ConcurrentHashMap<>();
  private static final ClassValue<ClassShape> PASSING =
      new ClassValue<>() {
        @Override
        protected ClassShape computeValue(Class<?> type) {
          return describe(type);
        }
      };
  private static final ClassValue<Long> HIDDEN_BYTES =
      new ClassValue<>() {
        @Override
        protected Long computeValue(Class<?> type) {
          return Boundary.isShared(type) ? 0 : ObjectSizes.instance(type);
        }
      };

  /** The size of an instance's header and fields. */
  final long bytes;

  /** What an instance holds beyond them. */
  final Part[] parts;

  /** The parts that can hold bytes of their own, as a list does in its array. */
  final Part[] partsWithHiddenBytes;

  /** Whether instances are read as a {@linkplain JdkViews view of a map}. */
  final boolean isMapView;

  private final Object[] constants;

  private ClassShape(long bytes, List<Part> parts, List<Object> constants) {
    this.bytes = bytes;
    this.parts = parts.toArray(Part[]::new);
    this.partsWithHiddenBytes =
        parts.stream().filter(part -> !(part instanceof Part.Single)).toArray(Part[]::new);
    this.isMapView = parts.stream().anyMatch(JdkViews::isMapView);
    this.constants = constants.toArray();
  }

  /** Returns the shape of the object's class, or one that weighs nothing for a constant. */
  static ClassShape of(Object object) {
    ClassShape shape = ofClass(object.getClass());
    for (Object constant : shape.constants) {
      if (constant == object) {
        return SHARED;
      }
    }
    return shape;
  }

  static ClassShape ofClass(Class<?> type) {
    if (Object[].class.isAssignableFrom(type)) {
      return OBJECT_ARRAY;
    }
    ClassShape shape = LASTING.get(type);
    return shape == null ? lookUp(type) : shape;
  }

  static boolean isJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  static boolean isContainer(Class<?> type) {
    return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
  }

  private static ClassShape lookUp(Class<?> type) {
    if (type.isHidden()) {
      // What a lambda captures is left out, since it is usually a service.
      return new ClassShape(HIDDEN_BYTES.get(type), List.of(), List.of());
    }
    if (!outlivesLarder(type)) {
      return PASSING.get(type);
    }
    // Not computeIfAbsent: describing loads classes, which must not happen under the map's lock.
    ClassShape shape = describe(type);
    ClassShape earlier = LASTING.putIfAbsent(type, shape);
    return earlier == null ? shape : earlier;
  }

  private static boolean outlivesLarder(Class<?> type) {
    ClassLoader loader = ClassShape.class.getClassLoader();
    while (loader != null && loader != type.getClassLoader()) {
      loader = loader.getParent();
    }
    return loader == type.getClassLoader();
  }

  private static ClassShape describe(Class<?> type) {
    if (type.isArray()) {
      Class<?> component = type.getComponentType();
      Part elements =
          Part.bytes(type, array -> ObjectSizes.array(component, Array.getLength(array)));
      return new ClassShape(0, List.of(elements), List.of());
    }
    if (Boundary.isShared(type)) {
      return SHARED;
    }
    try {
      return new ClassShape(ObjectSizes.instance(type), partsOf(type), Boundary.constantsOf(type));
    } catch (LinkageError fieldOfAbsentType) {
      return new ClassShape(ObjectSizes.object(0, 0), List.of(Part.UNREADABLE), List.of());
    }
  }

  private static List<Part> partsOf(Class<?> type) {
    if (Boundary.isOpaque(type)) {
      return isContainer(type) ? List.of(Part.UNREADABLE) : List.of();
    }
    if (Proxy.isProxyClass(type)) {
      return List.of(Part.reference(Object.class, Proxy::getInvocationHandler));
    }
    List<Part> parts = new ArrayList<>(JdkValues.partsOf(type));
    if (!parts.isEmpty()) {
      return parts;
    }
    List<Field> open = new ArrayList<>();
    List<Field> closed = new ArrayList<>();
    // AbstractMap's own fields only cache views of the map.
    for (Class<?> level = type;
        level != null && level != AbstractMap.class && parts.isEmpty();
        level = level.getSuperclass()) {
      parts.addAll(JdkCollections.partsOf(type, level));
      if (parts.isEmpty()) {
        for (Field field : ObjectSizes.instanceFields(level)) {
          if (Boundary.follows(field)) {
            (field.trySetAccessible() ? open : closed).add(field);
          }
        }
      }
    }
    if (!open.isEmpty()) {
      parts.add(new Fields(open));
    }
    if (!closed.isEmpty()) {
      parts.addAll(JdkViews.partsOf(type, closed));
    }
    return parts;
  }

  private static final class Fields implements Part.Single {
    private final Field[] fields;

    Fields(List<Field> fields) {
      this.fields = fields.toArray(Field[]::new);
    }

    @Override
    public int cost() {
      return fields.length;
    }

    @Override
    public void read(Object owner, Consumer<@Nullable Object> references) {
      for (Field field : fields) {
        try {
          references.accept(field.get(owner));
        } catch (IllegalAccessException e) {
          throw new IllegalStateException(field + " was made accessible", e);
        }
      }
    }
  }

  private static final class ArrayElements implements Part {
    @Override
    public int slots(Object owner) {
      return ((Object[]) owner).length;
    }

    @Override
    public long hiddenBytes(Object owner, int slots) {
      return ObjectSizes.references(slots);
    }

    @Override
    public Cursor open(Object owner) {
      return (slot, references) -> references.accept(((Object[]) owner)[slot]);
    }
  }
}

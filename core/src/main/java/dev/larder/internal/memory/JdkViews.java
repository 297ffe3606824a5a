package dev.larder.internal.memory;

import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds a way into a class that has closed fields and no model. Most are the JDK's views and
 * wrappers, which keep another collection alive.
 *
 * <p>The way follows from the declared types of the fields:
 *
 * <ol>
 *   <li>A serializable view gives away its {@link BackingCollection}, which then counts in full.
 *   <li>A collection or map entry that cannot be backed by application code is read through its
 *       public methods. If it shows only some of what backs it, it is reported as well.
 *   <li>Anything else is reported, if its fields can hold data of any size.
 * </ol>
 *
 * <p>No public method leads from a {@code subList} to its list, or from a key set to the map's
 * values. They count in full only in a JVM that opens {@code java.util}, where they are read field
 * by field and never get here.
 */
final class JdkViews {

  private static final Part KEY = Part.reference(Object.class, pair -> entry(pair).getKey());
  private static final Part VALUE = Part.reference(Object.class, pair -> entry(pair).getValue());

  private static final Set<Class<?>> PLAIN_ENTRIES =
      Set.of(AbstractMap.SimpleEntry.class, AbstractMap.SimpleImmutableEntry.class);

  private JdkViews() {}

  /** Returns the parts that stand in for the fields that reflection may not read. */
  static List<Part> partsOf(Class<?> type, List<Field> closed) {
    List<Class<?>> held = closed.stream().<Class<?>>map(Field::getType).toList();
    Class<?> declarer = closed.get(0).getDeclaringClass();
    if (!ClassShape.isJdk(type) && PLAIN_ENTRIES.contains(declarer)) {
      return List.of(InheritedEntry.of(type, declarer));
    }
    if (ClassShape.isJdk(type) && type.getName().startsWith("java.util.")) {
      boolean isView =
          ClassShape.isContainer(type) && held.stream().anyMatch(ClassShape::isContainer);
      if (isView && Serializable.class.isAssignableFrom(type)) {
        return List.of(new BackingCollection());
      }
      // A view that is nested in a modelled collection is a view of that collection.
      LongUnaryOperator structure = JdkCollections.structureOf(type.getNestHost());
      if (structure != null || held.stream().noneMatch(JdkViews::mayBeLazy)) {
        if (ClassShape.isContainer(type)) {
          return contents(type, isView, structure);
        } else if (Map.Entry.class.isAssignableFrom(type)) {
          return linksToAllEntries(held)
              ? List.of(KEY, VALUE, Part.UNREADABLE)
              : List.of(KEY, VALUE);
        }
      }
    }
    return held.stream().anyMatch(JdkViews::mayBeLarge) ? List.of(Part.UNREADABLE) : List.of();
  }

  /** Tells whether the part reads a map's key set, values or entry set. */
  static boolean isMapView(Part part) {
    return part instanceof MapView;
  }

  /** Returns a map's views, or none if asking for them could run application code. */
  static List<Collection<?>> viewsOf(Object object) {
    return object instanceof Map<?, ?> map && JdkCollections.hasPlainViews(map.getClass())
        ? List.of(map.keySet(), map.values(), map.entrySet())
        : List.of();
  }

  private static List<Part> contents(
      Class<?> type, boolean isView, @Nullable LongUnaryOperator modelled) {
    LongUnaryOperator structure = modelled == null ? ObjectSizes::references : modelled;
    Class<?> host = type.getNestHost();
    if (Map.class.isAssignableFrom(type) || !Map.class.isAssignableFrom(host)) {
      Part contents = JdkCollections.contents(type, structure);
      return isView ? List.of(contents, Part.UNREADABLE) : List.of(contents);
    }
    LongUnaryOperator wholeMap = JdkCollections.inside(host, structure);
    // The entry set of a whole map, unlike that of a range, shows all that it keeps alive.
    return type.getSimpleName().endsWith("EntrySet")
        ? List.of(JdkCollections.entries(wholeMap), new MapView(false))
        : List.of(JdkCollections.contents(type, wholeMap), new MapView(true));
  }

  /** One link chains the few entries of a bucket. More make a tree or a list of the whole map. */
  private static boolean linksToAllEntries(List<Class<?>> held) {
    return held.stream().filter(Map.Entry.class::isAssignableFrom).count() > 1;
  }

  /** Tells whether an application can put a collection or entry of its own in such a field. */
  private static boolean mayBeLazy(Class<?> held) {
    return (ClassShape.isContainer(held) || Map.Entry.class.isAssignableFrom(held))
        && Modifier.isPublic(held.getModifiers())
        && !Modifier.isFinal(held.getModifiers());
  }

  /** Leaves out the helpers of fixed size, such as a lock's queue or a date's calendar fields. */
  private static boolean mayBeLarge(Class<?> held) {
    return held.isArray()
        || held.isInterface()
        || held.isAssignableFrom(String.class)
        || ClassShape.isContainer(held)
        || !ClassShape.isJdk(held);
  }

  private static Map.Entry<?, ?> entry(Object pair) {
    return (Map.Entry<?, ?>) pair;
  }

  /** Marks a view of a map. A key set, or the values, shows half of what it keeps alive. */
  private record MapView(boolean showsHalf) implements Part {
    @Override
    public boolean isIncomplete(Object owner) {
      return showsHalf;
    }
  }
}

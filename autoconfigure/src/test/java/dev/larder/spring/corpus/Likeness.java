package dev.larder.spring.corpus;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.function.Predicate;
import kotlin.Lazy;
import org.apache.commons.lang3.builder.ReflectionToStringBuilder;
import org.apache.commons.lang3.builder.ToStringStyle;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.proxy.HibernateProxy;
import org.springframework.util.ObjectUtils;

/** Compares an object with its copy as an application would, knowing nothing of the codec. */
public final class Likeness {

  private static final List<Class<?>> CONTRACTS =
      List.of(List.class, Set.class, SortedSet.class, Deque.class, Map.class, SortedMap.class);

  private Likeness() {}

  /** Returns how the copy differs from a fresh object of the specimen, if it does. */
  public static Optional<String> difference(Specimen specimen, Object copy) {
    Object original = specimen.create();
    Object twin = specimen.create();
    String library = original.getClass().getName();
    if (original == twin && original != copy && !library.startsWith("java.")) {
      return Optional.of("is not the constant");
    }
    if (!canBeDeclaredAlike(original, copy)) {
      return Optional.of("is a " + copy.getClass().getName());
    }
    if (original != twin && original.equals(twin) && !isFoundBy(original, copy)) {
      return Optional.of("is not equal, or has another hash code");
    }
    if (!text(original).equals(text(copy))) {
      return Optional.of("prints " + text(copy) + " and not " + text(original));
    }
    if (!lookups(original).equals(lookups(copy))) {
      return Optional.of("looks keys up differently");
    }
    return Optional.empty();
  }

  static boolean isFoundBy(Object key, Object stored) {
    return key.hashCode() == stored.hashCode() && key.equals(stored) && stored.equals(key);
  }

  /**
   * Whether the copy fits every type that a cached method is likely to declare for the original.
   */
  private static boolean canBeDeclaredAlike(Object original, Object copy) {
    Class<?> type =
        original instanceof HibernateProxy ? Hibernate.getClass(original) : original.getClass();
    boolean internal =
        original instanceof PersistentCollection<?>
            || original instanceof Lazy<?>
            || type.getPackageName().equals("kotlin.collections.builders")
            || (type.getName().startsWith("java.") && !Modifier.isPublic(type.getModifiers()));
    while (!Modifier.isPublic(type.getModifiers()) && type.getSuperclass() != Object.class) {
      type = type.getSuperclass();
    }
    return (internal || type.isInstance(copy))
        && CONTRACTS.stream().allMatch(each -> !each.isInstance(original) || each.isInstance(copy));
  }

  /** An object without a text of its own is shown by its fields. */
  private static String text(Object object) {
    String text = ObjectUtils.nullSafeToString(object);
    if (text.startsWith(object.getClass().getName() + "@")) {
      text = ReflectionToStringBuilder.toString(object, ToStringStyle.SHORT_PREFIX_STYLE, true);
    }
    return text.replaceAll("@\\p{XDigit}+", "");
  }

  /** Asks for each key in upper case, and for an equal one that is not the same object. */
  private static List<Boolean> lookups(Object object) {
    Object keys = object instanceof Map<?, ?> map ? map.keySet() : object;
    List<Boolean> answers = new ArrayList<>();
    if (keys instanceof Collection<?> all) {
      Predicate<Object> has = object instanceof Map<?, ?> map ? map::containsKey : all::contains;
      for (Object key : all.toArray()) {
        answers.add(has.test(key));
        if (key instanceof String text) {
          answers.add(has.test(text.toUpperCase(Locale.ROOT)));
          answers.add(has.test(new String(text.toCharArray())));
        }
      }
    }
    return answers;
  }
}

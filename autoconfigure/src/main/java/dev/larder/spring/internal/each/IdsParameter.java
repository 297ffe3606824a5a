package dev.larder.spring.internal.each;

import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;
import org.springframework.util.ObjectUtils;

/**
 * The parameter that has a method's ids.
 *
 * @param type as it is declared
 * @param idType the class of one id, or {@code Object} if that is not known
 */
record IdsParameter(int position, Class<?> type, Class<?> idType) {

  /** Finds the one collection or, failing that, the one array. */
  static IdsParameter of(Method method, Class<?> targetClass) {
    int[] found =
        find(method, type -> type == Iterable.class || Collection.class.isAssignableFrom(type));
    found = found.length > 0 ? found : find(method, Class::isArray);
    if (found.length == 0) {
      throw new IllegalArgumentException(
          "It has no parameter for the ids. Give it a List, Set, Collection, Iterable or array.");
    } else if (found.length > 1) {
      throw new IllegalArgumentException(
          "More than one of its parameters could have the ids. Put the others into a record.");
    }
    Class<?> type = method.getParameterTypes()[found[0]];
    ResolvableType declared = ResolvableType.forMethodParameter(method, found[0], targetClass);
    ResolvableType id =
        type.isArray() ? declared.getComponentType() : declared.as(Iterable.class).getGeneric();
    return new IdsParameter(found[0], type, ClassUtils.resolvePrimitiveIfNecessary(id.toClass()));
  }

  private static int[] find(Method method, Predicate<Class<?>> test) {
    Class<?>[] types = method.getParameterTypes();
    return IntStream.range(0, types.length).filter(i -> test.test(types[i])).toArray();
  }

  /** Throws unless the method can be called with some ids, and its result matched to them. */
  void requireLoadable() {
    if (!type.isArray()
        && !type.isAssignableFrom(ArrayList.class)
        && !type.isAssignableFrom(LinkedHashSet.class)) {
      throw new IllegalArgumentException(
          "Larder cannot make a %s of the missing ids. Declare a List, Set, Collection or Iterable."
              .formatted(type.getSimpleName()));
    } else if (idType.isArray()) {
      throw new IllegalArgumentException(
          "Its ids are arrays, which no id in the result would equal. Use a UUID, a String or a"
              + " List for each.");
    }
  }

  /**
   * Tells whether the declared type is one kind of id, as Number and Object are not, and has this.
   */
  boolean isOfItsKind(@Nullable Object id) {
    return idType.isInstance(id) && !idType.isAssignableFrom(Long.class);
  }

  /** Returns the ids in an argument, which may be the argument itself. */
  Collection<? extends @Nullable Object> idsIn(Object argument) {
    if (argument instanceof Collection<?> ids) {
      return ids;
    } else if (argument instanceof Iterable<?> ids) {
      List<@Nullable Object> copy = new ArrayList<>();
      ids.forEach(copy::add);
      return copy;
    }
    return Arrays.asList(ObjectUtils.toObjectArray(argument));
  }

  /** Returns a new argument with these ids, which the method is free to change. */
  Object argumentOf(Collection<? extends @Nullable Object> ids) {
    if (!type.isArray()) {
      return type.isAssignableFrom(ArrayList.class)
          ? new ArrayList<@Nullable Object>(ids)
          : new LinkedHashSet<@Nullable Object>(ids);
    }
    Object array = Array.newInstance(type.getComponentType(), ids.size());
    int index = 0;
    for (Object id : ids) {
      Array.set(array, index++, id);
    }
    return array;
  }

  /** Returns a copy of the arguments, with this in the place of the ids. */
  @Nullable Object[] replace(@Nullable Object[] arguments, @Nullable Object replacement) {
    @Nullable Object[] copy = arguments.clone();
    copy[position] = replacement;
    return copy;
  }
}

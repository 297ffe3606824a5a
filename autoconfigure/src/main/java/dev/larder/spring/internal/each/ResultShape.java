package dev.larder.spring.internal.each;

import dev.larder.spring.internal.call.Results;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** What a method returns: how to take it apart into values, and how to put an answer together. */
final class ResultShape {
  private static final String MONO = "reactor.core.publisher.Mono";

  private enum Container {
    MAP,
    LIST,
    SET
  }

  /** The future or publisher around the container, or null if the method blocks. */
  private final @Nullable Class<?> wrapper;

  private final Container container;
  private final ResolvableType contents;
  private final IdsParameter parameter;

  /** Throws an {@link IllegalArgumentException} with the fix for a result that cannot work. */
  ResultShape(Method method, Class<?> targetClass, IdsParameter parameter) {
    this.parameter = parameter;
    ResolvableType declared = ResolvableType.forMethodReturnType(method, targetClass);
    Class<?> type = method.getReturnType();
    if (KotlinDetector.isSuspendingFunction(method)) {
      // Spring runs it as a Mono. Its result is the type argument of its last parameter.
      wrapper = mono(targetClass);
      int last = method.getParameterCount() - 1;
      contents = ResolvableType.forMethodParameter(method, last, targetClass).getGeneric();
    } else if (type == CompletableFuture.class || type == CompletionStage.class) {
      wrapper = CompletableFuture.class;
      contents = declared.getGeneric();
    } else if (Results.isLazy(type)) {
      wrapper = type;
      ReactiveAdapter adapter = ReactiveAdapterRegistry.getSharedInstance().getAdapter(type);
      contents =
          adapter != null && adapter.isMultiValue()
              ? ResolvableType.forClassWithGenerics(List.class, declared.getGeneric())
              : declared.getGeneric();
    } else {
      wrapper = null;
      contents = declared;
    }
    container = containerOf(contents.toClass());
    if (contents.getGeneric(container == Container.MAP ? 1 : 0).toClass() == Optional.class) {
      throw new IllegalArgumentException(
          "Its values are Optionals. Return the values themselves, and leave out the absent ones.");
    }
  }

  private static Class<?> mono(Class<?> targetClass) {
    if (!ClassUtils.isPresent(MONO, targetClass.getClassLoader())) {
      throw new IllegalArgumentException(
          "Add kotlinx-coroutines-reactor for a suspending function.");
    }
    return ClassUtils.resolveClassName(MONO, targetClass.getClassLoader());
  }

  private static Container containerOf(Class<?> type) {
    if (Map.class.isAssignableFrom(type) && type.isAssignableFrom(LinkedHashMap.class)) {
      return Container.MAP;
    } else if (Iterable.class.isAssignableFrom(type) && type.isAssignableFrom(ArrayList.class)) {
      return Container.LIST;
    } else if (Set.class.isAssignableFrom(type) && type.isAssignableFrom(LinkedHashSet.class)) {
      return Container.SET;
    }
    throw new IllegalArgumentException(
        ("Larder cannot answer with a %s. Return a Map, List, Set or Collection, by itself or in a"
                + " CompletableFuture or Mono, or return a Flux.")
            .formatted(type.getSimpleName()));
  }

  boolean isMap() {
    return container == Container.MAP;
  }

  /** Returns the class of a map's keys, or {@code Object} if that is not known. */
  Class<?> keyType() {
    return contents.asMap().getGeneric().toClass();
  }

  @Nullable Class<?> wrapper() {
    return wrapper;
  }

  /** Tells whether the method does its work only once its result is subscribed to. */
  boolean isLazy() {
    return wrapper != null && wrapper != CompletableFuture.class;
  }

  /**
   * Returns the value of each id, or null where the result has none. Values for other ids are
   * ignored.
   *
   * @param result what the method gave, out of its future or publisher
   * @throws IllegalArgumentException if the result's ids cannot be told apart, or matched at all
   */
  List<@Nullable Object> valuesOf(
      List<@Nullable Object> ids,
      @Nullable Object result,
      Function<Object, @Nullable Object> idOf) {
    Map<?, ?> byId =
        result instanceof Map<?, ?> map
            ? map
            : index(result == null ? List.of() : (Iterable<?>) result, idOf);
    List<@Nullable Object> values = new ArrayList<>(ids.size());
    for (Object id : ids) {
      // Some maps refuse even to be asked for null.
      values.add((id == null ? new HashMap<>(byId) : byId).get(id));
    }
    if (values.contains(null)) {
      requireComparable(ids, byId.keySet());
    }
    return values;
  }

  private static Map<?, ?> index(Iterable<?> elements, Function<Object, @Nullable Object> idOf) {
    Map<@Nullable Object, Object> byId = new HashMap<>();
    for (Object element : elements) {
      Object other = element == null ? null : byId.putIfAbsent(idOf.apply(element), element);
      if (other != null && !other.equals(element)) {
        throw new IllegalArgumentException(
            "Two different elements have the same id. For several values per id, return a Map of"
                + " lists.");
      }
    }
    return byId;
  }

  /** An Integer never equals a Long, so every id would quietly count as absent. */
  private void requireComparable(List<@Nullable Object> asked, Set<?> given) {
    Set<String> types = asked.stream().map(ResultShape::typeOf).collect(Collectors.toSet());
    Set<@Nullable Object> known = new LinkedHashSet<>(asked);
    for (Object id : given) {
      if (!known.contains(id) && !types.contains(typeOf(id)) && !parameter.isOfItsKind(id)) {
        throw new IllegalArgumentException(
            "An id in the result is %s, and those of the call are %s. Make them the same."
                .formatted(typeOf(id), String.join(" or ", types)));
      }
    }
  }

  private static String typeOf(@Nullable Object id) {
    return id == null ? "null" : "a " + id.getClass().getName();
  }

  /** Returns a new container with the values that are not null, in this order. */
  Object answerOf(Collection<@Nullable Object> ids, List<@Nullable Object> values) {
    if (container == Container.MAP) {
      Map<@Nullable Object, Object> answer = new LinkedHashMap<>(2 * values.size());
      int index = 0;
      for (Object id : ids) {
        Object value = values.get(index++);
        if (value != null) {
          answer.put(id, value);
        }
      }
      return answer;
    }
    List<@Nullable Object> present = new ArrayList<>(values);
    present.removeIf(Objects::isNull);
    return container == Container.LIST ? present : new LinkedHashSet<>(present);
  }
}

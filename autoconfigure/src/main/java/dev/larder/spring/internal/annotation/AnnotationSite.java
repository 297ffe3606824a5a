package dev.larder.spring.internal.annotation;

import static java.util.stream.Collectors.joining;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.internal.registry.BeanMethods;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.util.ClassUtils;

/**
 * One of Larder's annotations, as it holds for a method.
 *
 * @param method the method that runs
 * @param perElement whether the annotation holds for each element of that method's result
 */
public record AnnotationSite(MergedAnnotation<?> annotation, Method method, boolean perElement) {

  /** Returns all that hold, the nearest first: on the method, those it overrides, their types. */
  public static List<AnnotationSite> findAll(
      Class<? extends Annotation> type, Method called, Class<?> targetClass) {
    return BeanMethods.annotationsOf(type, called, targetClass).stream()
        .map(
            found ->
                new AnnotationSite(
                    found,
                    BeanMethods.implementationOf(called, targetClass),
                    type != CacheEvictTags.class
                        && BeanMethods.storesElements(called, targetClass)))
        .toList();
  }

  /** Returns the annotation's value, one text or several, as it is written. */
  public List<String> texts() {
    Object value = annotation.getValue("value").orElseThrow();
    return value instanceof String[] several ? List.of(several) : List.of((String) value);
  }

  /** As {@link #texts}, with placeholders resolved. */
  public List<String> texts(ConfigurableBeanFactory beans) {
    return texts().stream()
        .map(text -> Objects.toString(beans.resolveEmbeddedValue(text), "").strip())
        .toList();
  }

  /** Returns the method on which the annotation stands, whose parameters may have other names. */
  Method annotated() {
    return annotation.getSource() instanceof Method source ? source : method;
  }

  /** Tells whether a proxy can see the calls. One of interfaces does reach a final method. */
  public boolean isInterceptable(Class<?> targetClass) {
    int modifiers = method.getModifiers();
    if (Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers)) {
      return false;
    }
    return !Modifier.isFinal(modifiers)
        || Proxy.isProxyClass(method.getDeclaringClass())
        || !ClassUtils.getInterfaceMethodIfPossible(method, targetClass).equals(method);
  }

  /** Names the annotation and its method, as the start of a sentence. */
  public String subject() {
    String start =
        "The @%s of %s("
            .formatted(
                annotation.getType().getSimpleName(), ClassUtils.getQualifiedMethodName(method));
    return Stream.of(method.getParameterTypes())
        .map(Class::getSimpleName)
        .collect(joining(", ", start, ")"));
  }

  /** Returns what stops start-up for this problem, which is a sentence. */
  public IllegalStateException invalid(@Nullable String problem) {
    return new IllegalStateException(subject() + " cannot be used. " + problem);
  }
}

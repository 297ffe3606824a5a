package dev.larder.spring.internal.ttl;

import dev.larder.spring.CacheTtl;
import dev.larder.spring.internal.registry.BeanMethods;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.ResolvableType;

/**
 * Keeps in a native image what a {@link CacheTtl} expression can reach by reflection: the methods
 * of the arguments and the result, their properties at any depth, and the types and beans that it
 * names.
 */
final class TtlHints implements BeanFactoryInitializationAotProcessor {
  private static final Pattern TYPE = Pattern.compile("\\bT\\(\\s*([\\w.$]+)");
  private static final Pattern BEAN = Pattern.compile("@(\\w+)");

  @Override
  public @Nullable BeanFactoryInitializationAotContribution processAheadOfTime(
      ConfigurableListableBeanFactory beans) {
    CacheOperationSource source = new AnnotationCacheOperationSource(false);
    Set<AnnotatedTtl> found = new HashSet<>();
    BeanMethods.forEach(
        beans,
        source,
        (bean, method, targetClass) -> {
          AnnotatedTtl annotation =
              AnnotatedTtl.store(source.getCacheOperations(method, targetClass))
                  ? AnnotatedTtl.find(method, targetClass)
                  : null;
          if (annotation != null) {
            found.add(annotation);
          }
        });
    return found.isEmpty()
        ? null
        : (context, code) ->
            found.forEach(each -> register(each, beans, context.getRuntimeHints().reflection()));
  }

  private static void register(
      AnnotatedTtl annotation, ConfigurableListableBeanFactory beans, ReflectionHints hints) {
    hints.registerType(CacheTtl.class, MemberCategory.INVOKE_PUBLIC_METHODS);
    String text = annotation.text();
    // A placeholder may bring an expression at run time.
    if (!AnnotatedTtl.isExpression(text) && !text.contains("${")) {
      return;
    }
    Method method = annotation.method();
    Set<Class<?>> types = new HashSet<>(List.of(Duration.class, Instant.class));
    collect(ResolvableType.forMethodReturnType(method), types, new HashSet<>());
    for (int i = 0; i < method.getParameterCount(); i++) {
      collect(ResolvableType.forMethodParameter(method, i), types, new HashSet<>());
    }
    new BindingReflectionHintsRegistrar()
        .registerReflectionHints(hints, types.toArray(Class<?>[]::new));
    BEAN.matcher(text)
        .results()
        .map(name -> name.group(1))
        .filter(beans::containsBean)
        .map(name -> beans.getType(name, false))
        .filter(Objects::nonNull)
        .forEach(types::add);
    types.forEach(type -> hints.registerType(type, MemberCategory.INVOKE_PUBLIC_METHODS));
    TYPE.matcher(text)
        .results()
        .map(name -> name.group(1))
        .map(name -> name.contains(".") ? name : "java.lang." + name)
        .forEach(
            name ->
                hints.registerTypeIfPresent(
                    beans.getBeanClassLoader(), name, MemberCategory.INVOKE_PUBLIC_METHODS));
  }

  /** Adds the type and its type arguments, such as the value of a future. */
  private static void collect(ResolvableType type, Set<Class<?>> types, Set<Type> seen) {
    if (seen.add(type.getType())) {
      types.add(type.toClass());
      for (ResolvableType argument : type.getGenerics()) {
        collect(argument, types, seen);
      }
    }
  }
}

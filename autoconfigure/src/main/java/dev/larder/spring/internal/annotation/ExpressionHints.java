package dev.larder.spring.internal.annotation;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTags;
import dev.larder.spring.CacheTtl;
import dev.larder.spring.internal.registry.BeanMethods;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.core.ResolvableType;

/**
 * Keeps in a native image what an expression in one of Larder's annotations can reach by
 * reflection: the methods of the arguments and the result, their properties at any depth, and the
 * types and beans that it names.
 */
public final class ExpressionHints implements BeanFactoryInitializationAotProcessor {
  private static final Pattern TYPE = Pattern.compile("\\bT\\(\\s*([\\w.$]+)");
  private static final Pattern BEAN = Pattern.compile("@(\\w+)");

  /** Only a constant has none of these. A placeholder may bring an expression at run time. */
  private static final Pattern REFLECTIVE = Pattern.compile("[#@($]");

  private static final List<Class<? extends Annotation>> ANNOTATIONS =
      List.of(CacheTtl.class, CacheTags.class, CacheEvictTags.class);

  @Override
  public @Nullable BeanFactoryInitializationAotContribution processAheadOfTime(
      ConfigurableListableBeanFactory beans) {
    List<AnnotationSite> found = new ArrayList<>();
    BeanMethods.forEach(
        beans,
        new AnnotationCacheOperationSource(false),
        (bean, method, targetClass) -> {
          if (method.getDeclaringClass() != Object.class) {
            ANNOTATIONS.forEach(
                type -> found.addAll(AnnotationSite.findAll(type, method, targetClass)));
          }
        });
    return contribution(
        found,
        (site, hints) ->
            site.texts().stream()
                .filter(text -> REFLECTIVE.matcher(text).find())
                .forEach(text -> register(text, site.method(), beans, hints)));
  }

  /** Returns what registers each site's annotation and its further hints, or null for no site. */
  public static @Nullable BeanFactoryInitializationAotContribution contribution(
      List<AnnotationSite> sites, BiConsumer<AnnotationSite, ReflectionHints> further) {
    if (sites.isEmpty()) {
      return null;
    }
    return (context, code) -> {
      ReflectionHints hints = context.getRuntimeHints().reflection();
      for (AnnotationSite site : sites) {
        hints.registerType(site.annotation().getType(), MemberCategory.INVOKE_PUBLIC_METHODS);
        further.accept(site, hints);
      }
    };
  }

  /** Registers what one expression on this method can reach. */
  public static void register(
      String text, Method method, ConfigurableListableBeanFactory beans, ReflectionHints hints) {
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

package dev.larder.spring.internal.registry;

import dev.larder.spring.CacheableEach;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Walks the beans' methods that may have caching annotations. It makes no lazy bean. */
public final class BeanMethods {
  private static final Log log = LogFactory.getLog(BeanMethods.class);

  /** Hears of each method, with the target class that Spring will pair it with at a call. */
  public interface Visitor {
    void visit(String bean, Method method, Class<?> targetClass);
  }

  private BeanMethods() {}

  /**
   * Visits the methods, inherited and overridden ones too, of each bean that the source admits. If
   * the visitor throws, that is only logged at DEBUG, and the rest of that bean is skipped.
   */
  public static void forEach(
      ConfigurableListableBeanFactory beans, CacheOperationSource source, Visitor visitor) {
    beans
        .getBeanNamesIterator()
        .forEachRemaining(
            name -> {
              try {
                visitBean(beans, name, source, visitor);
              } catch (RuntimeException | LinkageError e) {
                // Spring reports such a bean if it is ever used.
                log.debug("Cannot look for caching annotations on the bean " + name, e);
              }
            });
  }

  /**
   * Returns the target's own version of a called method, or that method if it has none. For a
   * bridge that the compiler has added, it is the method that was written.
   */
  public static Method implementationOf(Method called, Class<?> targetClass) {
    // A repository's target implements only the methods that the repository inherits.
    boolean implemented =
        called.getDeclaringClass().isAssignableFrom(targetClass)
            && !Proxy.isProxyClass(targetClass);
    Method specific =
        implemented
            ? ClassUtils.getMostSpecificMethod(called, ClassUtils.getUserClass(targetClass))
            : called;
    return specific.isBridge() ? writtenFor(specific) : specific;
  }

  /** Where an override narrows the return type, Spring can answer with the overridden method. */
  private static Method writtenFor(Method bridge) {
    Method bridged = BridgeMethodResolver.findBridgedMethod(bridge);
    Class<?> owner = bridge.getDeclaringClass();
    Class<?>[] parameters = new Class<?>[bridged.getParameterCount()];
    Arrays.setAll(parameters, i -> ResolvableType.forMethodParameter(bridged, i, owner).toClass());
    return Stream.of(owner.getDeclaredMethods())
        .filter(own -> !own.isBridge() && own.getName().equals(bridge.getName()))
        .filter(own -> Arrays.equals(own.getParameterTypes(), parameters))
        .findFirst()
        .orElse(bridged);
  }

  /** Finds an annotation on the method and those that it overrides, and then on their types. */
  public static <A extends Annotation> List<MergedAnnotation<A>> annotationsOf(
      Class<A> type, Method called, Class<?> targetClass) {
    Set<List<?>> seen = new HashSet<>();
    return Stream.<AnnotatedElement>of(
            implementationOf(called, targetClass), called, targetClass, called.getDeclaringClass())
        .distinct()
        .flatMap(place -> MergedAnnotations.from(place, SearchStrategy.TYPE_HIERARCHY).stream(type))
        .filter(found -> seen.add(Arrays.asList(found.getSource(), found.getMetaTypes())))
        .toList();
  }

  /** Tells whether the method stores each element of its result as an entry. */
  public static boolean storesElements(Method called, Class<?> targetClass) {
    Method method = implementationOf(called, targetClass);
    return AnnotationUtils.findAnnotation(method, CacheableEach.class) != null;
  }

  /** Tells whether these operations of a method store its result. */
  public static boolean store(@Nullable Collection<CacheOperation> operations) {
    return operations != null
        && !operations.stream().allMatch(CacheEvictOperation.class::isInstance);
  }

  private static void visitBean(
      ConfigurableListableBeanFactory beans,
      String name,
      CacheOperationSource source,
      Visitor visitor) {
    Class<?> type = beans.getType(name, false);
    if (type == null) {
      return;
    }
    Object singleton = beans.containsSingleton(name) ? beans.getSingleton(name) : null;
    Class<?> targetClass =
        singleton != null && AopUtils.isJdkDynamicProxy(singleton)
            ? AopProxyUtils.ultimateTargetClass(singleton)
            : ClassUtils.getUserClass(type);
    if (!source.isCandidateClass(type) && !source.isCandidateClass(targetClass)) {
      return;
    }
    // The interfaces that a proxy adds, as a repository's does, are on its type alone.
    Set<Class<?>> declaring = new LinkedHashSet<>(ClassUtils.getAllInterfacesForClassAsSet(type));
    declaring.addAll(ClassUtils.getAllInterfacesForClassAsSet(targetClass));
    declaring.add(targetClass);
    for (Class<?> each : declaring) {
      for (Method method : ReflectionUtils.getAllDeclaredMethods(each)) {
        // Kotlin copies a suspending function's annotations to a static method that nobody calls.
        if (!method.isSynthetic() || !Modifier.isStatic(method.getModifiers())) {
          visitor.visit(name, method, targetClass);
        }
      }
    }
  }
}

package dev.larder.spring.internal.call;

import static java.util.stream.Collectors.joining;

import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.registry.EachOperations;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.util.ClassUtils;

/**
 * Tells which methods use a cache, and whether their hits are direct. A method uses a cache if an
 * annotation names it, or if a resolver has chosen it for a call.
 */
public final class CachedMethods {

  /**
   * One method that uses a cache.
   *
   * @param method its class, name and parameter types, as in {@code Books.find(long)}
   * @param obstacle why its hits go through Spring, as a sentence, or null if they are direct
   */
  public record Use(String method, @Nullable String obstacle) {}

  private record AnnotatedMethod(
      Method method, Class<?> targetClass, Collection<CacheOperation> operations) {

    /** Such a method's hits and reloads never go through Spring's interceptor. */
    boolean readsManyIds() {
      return operations.stream()
          .anyMatch(
              each -> each instanceof EachOperations.Read && each instanceof CacheableOperation);
    }
  }

  /** A call may name an interface's method, a bridge or the implementation, and mean the same. */
  private record Signature(Method written, Class<?> targetClass) {

    static Signature of(Method called, Class<?> targetClass) {
      return new Signature(BeanMethods.implementationOf(called, targetClass), targetClass);
    }

    String text() {
      return Stream.of(written.getParameterTypes())
          .map(Class::getSimpleName)
          .collect(joining(", ", owner() + "." + written.getName() + "(", ")"));
    }

    private String owner() {
      return ClassUtils.getShortName(written.getDeclaringClass());
    }
  }

  private final ConfigurableListableBeanFactory beans;
  private final Adapters adapters;

  /** The dashboard asks every two seconds, and the beans' classes do not change. */
  private final Map<CacheAspectSupport, List<AnnotatedMethod>> scanned = new ConcurrentHashMap<>();

  CachedMethods(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
    this.adapters = new Adapters(beans);
  }

  /** Returns the cache's methods, sorted by name. */
  public List<Use> of(CacheAdapter cache) {
    List<Use> uses = new ArrayList<>();
    for (CacheAspectSupport aspect : beans.getBeansOfType(CacheAspectSupport.class).values()) {
      uses.addAll(through(aspect, cache));
    }
    return uses.stream().distinct().sorted(Comparator.comparing(Use::method)).toList();
  }

  /** Returns the methods that read the cache and cannot reload it, each with the reason. */
  List<Use> notRefreshed(CacheAdapter cache) {
    List<Use> uses = new ArrayList<>();
    for (CacheAspectSupport aspect : beans.getBeansOfType(CacheAspectSupport.class).values()) {
      for (AnnotatedMethod each : scanned.computeIfAbsent(aspect, this::scan)) {
        List<CacheOperation> lookups =
            each.operations().stream().filter(CacheableOperation.class::isInstance).toList();
        String obstacle = names(lookups, aspect, cache) ? whyNotRefreshed(aspect, each) : null;
        if (obstacle != null) {
          uses.add(new Use(Signature.of(each.method(), each.targetClass()).text(), obstacle));
        }
      }
    }
    return uses.stream().distinct().sorted(Comparator.comparing(Use::method)).toList();
  }

  private @Nullable String whyNotRefreshed(CacheAspectSupport aspect, AnnotatedMethod each) {
    if (!(aspect instanceof LarderInterceptor) && !each.readsManyIds()) {
      return whyNotOurs(aspect) + " Use stale-while-revalidate instead.";
    }
    boolean alwaysPuts =
        each.operations().stream()
            .anyMatch(put -> put instanceof CachePutOperation && put.getCondition().isEmpty());
    return alwaysPuts
        ? "It has a @CachePut, so every call runs it anyway."
        : RefreshCheck.obstacle(each.method(), each.targetClass(), beans);
  }

  private Collection<Use> through(CacheAspectSupport aspect, CacheAdapter cache) {
    MethodPlans plans = aspect instanceof LarderInterceptor ours ? ours.plans() : null;
    Map<Signature, Use> uses = new HashMap<>();
    for (AnnotatedMethod each : scanned.computeIfAbsent(aspect, this::scan)) {
      if (names(each.operations(), aspect, cache)) {
        Signature signature = Signature.of(each.method(), each.targetClass());
        uses.put(signature, new Use(signature.text(), obstacleOf(each, aspect, plans)));
      }
    }
    // A method that has been called knows better, and need not belong to a bean.
    for (MethodPlan plan : plans == null ? List.<MethodPlan>of() : plans.all()) {
      if (plan.hasUsed(cache) || names(plan.operations(), aspect, cache)) {
        Signature signature = Signature.of(plan.method(), plan.targetClass());
        uses.put(signature, new Use(signature.text(), plan.obstacle()));
      }
    }
    return uses.values();
  }

  private static @Nullable String obstacleOf(
      AnnotatedMethod each, CacheAspectSupport aspect, @Nullable MethodPlans plans) {
    if (each.readsManyIds()) {
      return null;
    }
    return plans == null
        ? whyNotOurs(aspect)
        : plans.preview(each.method(), each.targetClass()).obstacle();
  }

  private List<AnnotatedMethod> scan(CacheAspectSupport aspect) {
    List<AnnotatedMethod> found = new ArrayList<>();
    CacheOperationSource springs = aspect.getCacheOperationSource();
    if (springs != null) {
      CacheOperationSource source = EachOperations.beside(springs);
      BeanMethods.forEach(
          beans,
          source,
          (bean, method, targetClass) -> {
            Collection<CacheOperation> operations = source.getCacheOperations(method, targetClass);
            if (operations != null && intercepts(aspect, method, targetClass)) {
              found.add(new AnnotatedMethod(method, targetClass, operations));
            }
          });
    }
    return found;
  }

  private static boolean intercepts(
      CacheAspectSupport aspect, Method method, Class<?> targetClass) {
    if (!(aspect instanceof CacheInterceptor)) {
      // AspectJ does not weave the JDK's proxies.
      return !Proxy.isProxyClass(targetClass);
    }
    // A proxy cannot override these. A final method of an interface is visited as that, too.
    return (method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC | Modifier.FINAL)) == 0;
  }

  private boolean names(
      Collection<CacheOperation> operations, CacheAspectSupport aspect, CacheAdapter cache) {
    return operations.stream()
        .filter(operation -> operation.getCacheNames().contains(cache.getName()))
        .anyMatch(operation -> mayResolveTo(operation, aspect, cache));
  }

  /** Another provider's manager can have a cache of the same name. */
  @SuppressWarnings("ReferenceEquality")
  private boolean mayResolveTo(
      CacheOperation operation, CacheAspectSupport aspect, CacheAdapter cache) {
    CacheManager manager;
    try {
      manager = Adapters.managerOf(operation, aspect, beans);
    } catch (BeansException noSuchManager) {
      return false;
    }
    if (manager == null) {
      return true;
    }
    // Asking for a cache that it does not list could make one.
    Cache named =
        manager.getCacheNames().contains(cache.getName())
            ? manager.getCache(cache.getName())
            : null;
    return named != null && adapters.behind(named) == cache;
  }

  static String whyNotOurs(CacheAspectSupport aspect) {
    if (aspect instanceof LarderInterceptor) {
      return "The application is still starting.";
    } else if (aspect.getClass() == CacheInterceptor.class) {
      return "This version of Spring has changed a method that direct hits need.";
    }
    return aspect instanceof CacheInterceptor
        ? "The application has its own interceptor, %s.".formatted(aspect.getClass().getName())
        : "Caching runs in AspectJ mode, which has no interceptor.";
  }
}

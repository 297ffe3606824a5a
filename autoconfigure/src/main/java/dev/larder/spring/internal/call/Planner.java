package dev.larder.spring.internal.call;

import static org.springframework.beans.factory.annotation.BeanFactoryAnnotationUtils.qualifiedBeanOfType;
import static org.springframework.util.StringUtils.hasText;

import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.cache.CacheAdapter;
import dev.larder.spring.internal.expression.NeedsSpelException;
import dev.larder.spring.internal.expression.Term;
import dev.larder.spring.internal.expression.Terms;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.settings.GlobalSettings;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.AbstractFallbackCacheOperationSource;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.CompositeCacheOperationSource;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.NameMatchCacheOperationSource;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.KotlinDetector;
import org.springframework.util.ClassUtils;

/**
 * Decides whether a method's hits can bypass Spring. They can if Spring would do the same at every
 * hit, and nothing but look one key up. A mistake in an annotation is left for Spring to report.
 */
final class Planner {

  /** Why a method has no shortcut. The message is a sentence for the application's developer. */
  private static final class Obstacle extends Exception {
    private static final long serialVersionUID = 1;

    Obstacle(String reason) {
      super(reason, null, false, false);
    }
  }

  private final CacheAspectSupport aspect;
  private final ListableBeanFactory beans;
  private final Adapters adapters;
  private final boolean directHits;

  Planner(CacheAspectSupport aspect, ListableBeanFactory beans) {
    this.aspect = aspect;
    this.beans = beans;
    this.adapters = new Adapters(beans);
    this.directHits = beans.getBean(GlobalSettings.class).directHits();
  }

  MethodPlan plan(Method method, Class<?> targetClass) {
    CacheOperationSource source = aspect.getCacheOperationSource();
    if (source == null || !isSteady(source)) {
      MethodPlan plan =
          new MethodPlan(method, targetClass, List.of(), rulesOf(method, targetClass), adapters);
      plan.block("The application's own CacheOperationSource may answer differently at each call.");
      return plan;
    }
    Collection<CacheOperation> found = source.getCacheOperations(method, targetClass);
    List<CacheOperation> operations = found == null ? List.of() : List.copyOf(found);
    MethodRules rules =
        BeanMethods.store(operations) ? rulesOf(method, targetClass) : MethodRules.none();
    MethodPlan plan = new MethodPlan(method, targetClass, operations, rules, adapters);
    try {
      plan.take(shortcut(method, targetClass, operations));
    } catch (Obstacle e) {
      plan.block(String.valueOf(e.getMessage()));
    } catch (NeedsSpelException e) {
      plan.block("Only SpEL can evaluate " + e.getMessage() + " in its key or condition.");
    } catch (RuntimeException | LinkageError e) {
      plan.block("Its annotation could not be resolved: " + e.getMessage());
    }
    return plan;
  }

  private MethodRules rulesOf(Method method, Class<?> targetClass) {
    return MethodRules.of(method, targetClass, (ConfigurableBeanFactory) beans);
  }

  /** Tells whether the source gives a method the same operations at every call. */
  private static boolean isSteady(CacheOperationSource source) {
    if (source.getClass() == CompositeCacheOperationSource.class) {
      return List.of(((CompositeCacheOperationSource) source).getCacheOperationSources()).stream()
          .allMatch(Planner::isSteady);
    }
    Method lookup =
        ClassUtils.getMethod(source.getClass(), "getCacheOperations", Method.class, Class.class);
    return lookup.getDeclaringClass() == AbstractFallbackCacheOperationSource.class
        || lookup.getDeclaringClass() == NameMatchCacheOperationSource.class;
  }

  private Shortcut shortcut(Method called, Class<?> targetClass, List<CacheOperation> operations)
      throws Obstacle {
    List<CacheableOperation> lookups = lookups(operations);
    if (!directHits) {
      throw new Obstacle("larder.direct-hits is false.");
    }
    List<CacheAdapter> caches = new ArrayList<>();
    for (CacheableOperation lookup : lookups) {
      caches.addAll(caches(lookup));
    }
    CacheableOperation first = lookups.get(0);
    if (lookups.stream().anyMatch(CacheableOperation::isSync)
        && (caches.size() > 1 || hasText(first.getUnless()))) {
      throw new Obstacle("Spring allows sync only with one cache and without unless.");
    }
    Method method = BridgeMethodResolver.findBridgedMethod(called);
    UnaryOperator<@Nullable Object> result = result(method);
    Terms terms = new Terms(called, targetClass);
    return new Shortcut(
        method.isVarArgs(),
        hasText(first.getCondition())
            ? terms.readCondition(first.getCondition())
            : (target, args) -> true,
        hasText(first.getKey()) ? terms.read(first.getKey()) : generatedKey(first, method),
        List.copyOf(caches(first)),
        stillResolved(first),
        result);
  }

  private static List<CacheableOperation> lookups(List<CacheOperation> operations) throws Obstacle {
    List<CacheableOperation> lookups =
        operations.stream()
            .filter(operation -> operation.getClass() == CacheableOperation.class)
            .map(CacheableOperation.class::cast)
            .toList();
    if (lookups.isEmpty()) {
      throw new Obstacle("It only puts or evicts.");
    } else if (lookups.size() < operations.size()) {
      throw new Obstacle("It also puts or evicts, which Spring does on a hit too.");
    }
    return lookups;
  }

  /** Returns the operation's caches, if they are Larder's and the same at every call. */
  private List<CacheAdapter> caches(CacheOperation operation) throws Obstacle {
    CacheManager manager = Adapters.managerOf(operation, aspect, beans);
    if (manager == null) {
      throw new Obstacle("The application's own CacheResolver chooses its cache at each call.");
    } else if (manager.getClass() != LarderCacheManager.class) {
      throw new Obstacle(
          "Its cache manager is a %s, which may choose another cache at each call."
              .formatted(manager.getClass().getName()));
    }
    List<CacheAdapter> caches = new ArrayList<>();
    for (String name : operation.getCacheNames()) {
      if (!(manager.getCache(name) instanceof CacheAdapter adapter)) {
        throw new Obstacle("There is no cache named '" + name + "'.");
      }
      caches.add(adapter);
    }
    if (caches.isEmpty()) {
      throw new Obstacle("It names no cache.");
    }
    return caches;
  }

  /** An application that holds Spring's simple resolver can point it at another manager. */
  @SuppressWarnings("ReferenceEquality")
  private BooleanSupplier stillResolved(CacheOperation operation) {
    if (hasText(operation.getCacheManager())
        || !(aspect.getCacheResolver() instanceof SimpleCacheResolver resolver)) {
      return () -> true;
    }
    CacheManager planned = resolver.getCacheManager();
    return () -> resolver.getCacheManager() == planned;
  }

  private Term generatedKey(CacheOperation operation, Method method) {
    KeyGenerator generator =
        hasText(operation.getKeyGenerator())
            ? qualifiedBeanOfType(beans, KeyGenerator.class, operation.getKeyGenerator())
            : aspect.getKeyGenerator();
    // Spring's own generator would ask at each call whether the method is a Kotlin coroutine.
    return generator.getClass() == SimpleKeyGenerator.class
        ? (target, args) -> SimpleKeyGenerator.generateKey(args)
        : (target, args) -> generator.generate(target, method, args);
  }

  /** Returns how Spring turns a cached value into the method's result. */
  @SuppressWarnings("FutureReturnValueIgnored") // It goes to the caller.
  private static UnaryOperator<@Nullable Object> result(Method method) throws Obstacle {
    Class<?> type = method.getReturnType();
    if (KotlinDetector.isSuspendingFunction(method)) {
      throw new Obstacle("It is a suspending function.");
    } else if (type == Optional.class) {
      return value -> value instanceof Optional ? value : Optional.ofNullable(value);
    } else if (type == CompletableFuture.class) {
      return CompletableFuture::completedFuture;
    } else if (!Results.isAsync(type)) {
      return value -> value;
    }
    return switch (type.getName()) {
      case "reactor.core.publisher.Mono" -> Publishers::mono;
      case "reactor.core.publisher.Flux" -> Publishers::flux;
      default -> throw new Obstacle("It returns a " + type.getName() + ", which Spring adapts.");
    };
  }
}

package dev.larder.spring.internal.call;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheOperationInvoker;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The protected methods of Spring's that {@link LarderInterceptor} calls or overrides. An override
 * of a method that has changed would silently never run, so they are checked before it is used.
 */
final class SpringHooks implements RuntimeHintsRegistrar {
  private static final String ASPECT = CacheAspectSupport.class.getName();
  private static final String CONTEXT = ASPECT + "$CacheOperationContext";
  private static final String METADATA = ASPECT + "$CacheOperationMetadata";
  private static final String OBJECT = Object.class.getName();

  private static final List<Hook> HOOKS =
      List.of(
          new Hook(
              ASPECT,
              OBJECT,
              "execute",
              List.of(CacheOperationInvoker.class, Object.class, Method.class, Object[].class)),
          new Hook(
              ASPECT,
              CONTEXT,
              "getOperationContext",
              List.of(
                  CacheOperation.class, Method.class, Object[].class, Object.class, Class.class)),
          new Hook(
              ASPECT,
              METADATA,
              "getCacheOperationMetadata",
              List.of(CacheOperation.class, Method.class, Class.class)),
          new Hook(
              ASPECT,
              Cache.ValueWrapper.class.getName(),
              "doGet",
              List.of(Cache.class, Object.class)),
          new Hook(
              ASPECT,
              "java.util.concurrent.CompletableFuture",
              "doRetrieve",
              List.of(Cache.class, Object.class)),
          new Hook(
              ASPECT,
              "java.util.Collection",
              "getCaches",
              List.of(CacheOperationInvocationContext.class, CacheResolver.class)),
          new Hook(
              ASPECT,
              "java.util.concurrent.CompletableFuture",
              "doRetrieve",
              List.of(Cache.class, Object.class, Supplier.class)),
          new Hook(ASPECT, "void", "doPut", List.of(Cache.class, Object.class, Object.class)),
          new Hook(CONTEXT, "java.util.Collection", "getCaches", List.of()),
          new Hook(CONTEXT, "boolean", "isConditionPassing", List.of(Object.class)),
          new Hook(CONTEXT, "boolean", "canPutToCache", List.of(Object.class)),
          new Hook(CONTEXT, OBJECT, "generateKey", List.of(Object.class)),
          new Hook(CONTEXT, OBJECT, "getGeneratedKey", List.of()));

  /** Types are names here where they are protected, or may be gone. */
  private record Hook(String owner, String result, String name, List<Class<?>> parameters) {

    @Nullable Method find() {
      Class<?> type = load(owner);
      Method method =
          type == null
              ? null
              : ReflectionUtils.findMethod(type, name, parameters.toArray(Class<?>[]::new));
      return method != null
              && method.getReturnType().getName().equals(result)
              && (method.getModifiers() & (Modifier.PROTECTED | Modifier.PUBLIC)) != 0
              && (method.getModifiers() & (Modifier.FINAL | Modifier.STATIC)) == 0
          ? method
          : null;
    }
  }

  /** Returns the name of one that this version of Spring lacks, or null if it has them all. */
  static @Nullable String firstMissing() {
    for (Hook hook : HOOKS) {
      if (hook.find() == null) {
        return ClassUtils.getShortName(hook.owner()) + "." + hook.name();
      }
    }
    return hasContextConstructor() ? null : ClassUtils.getShortName(CONTEXT) + "'s constructor";
  }

  private static boolean hasContextConstructor() {
    Class<?> context = load(CONTEXT);
    Class<?> metadata = load(METADATA);
    return context != null
        && metadata != null
        && ClassUtils.hasConstructor(
            context, CacheAspectSupport.class, metadata, Object[].class, Object.class);
  }

  private static @Nullable Class<?> load(String name) {
    try {
      return Class.forName(name, false, CacheAspectSupport.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      return null;
    }
  }

  /** Lets the check see the same in a native image. */
  @Override
  public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
    if (firstMissing() == null) {
      for (Hook hook : HOOKS) {
        hints.reflection().registerMethod(requireNonNull(hook.find()), ExecutableMode.INVOKE);
      }
      hints
          .reflection()
          .registerType(requireNonNull(load(CONTEXT)), MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS)
          .registerType(requireNonNull(load(METADATA)));
    }
  }
}

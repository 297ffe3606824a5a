package dev.larder.spring.internal.each;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/** The {@code #root} of an expression, with the properties of Spring's, which is not public. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record EachRoot(
    Collection<? extends Cache> caches,
    Method method,
    @Nullable Object[] args,
    Object target,
    Class<?> targetClass) {

  static final Set<String> PROPERTIES =
      Set.of("caches", "method", "methodName", "args", "target", "targetClass");

  public String methodName() {
    return method.getName();
  }

  EachRoot with(@Nullable Object[] others) {
    return new EachRoot(caches, method, others, target, targetClass);
  }
}

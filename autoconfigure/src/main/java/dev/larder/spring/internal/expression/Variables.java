package dev.larder.spring.internal.expression;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.DefaultParameterNameDiscoverer;

/** The names that Spring gives to a caching expression: the parameters, and those under #root. */
final class Variables {
  private final Method method;
  private final Class<?> targetClass;
  private final Map<String, Integer> positions = new HashMap<>();

  Variables(Method called, Class<?> targetClass, Map<String, Integer> further) {
    this.method = BridgeMethodResolver.findBridgedMethod(called);
    this.targetClass = targetClass;
    // Names come from the implementation, which may spell them otherwise than its interface.
    Method implementation =
        Proxy.isProxyClass(targetClass)
            ? method
            : AopUtils.getMostSpecificMethod(called, targetClass);
    @Nullable String[] names =
        new DefaultParameterNameDiscoverer().getParameterNames(implementation);
    int count = names == null ? implementation.getParameterCount() : names.length;
    // In Spring's order, which decides between a parameter named p1 and the second parameter.
    for (int i = 0; i < count; i++) {
      positions.put("a" + i, i);
      positions.put("p" + i, i);
      if (names != null && names[i] != null) {
        positions.put(names[i], i);
      }
    }
    positions.putAll(further);
    positions.remove("root");
  }

  /** Returns the term for {@code #name}, or null if that is no parameter. */
  @Nullable Term parameter(String name) {
    Integer position = positions.get(name);
    if (position == null) {
      return null;
    }
    int index = position;
    return method.isVarArgs() && index == method.getParameterCount() - 1
        ? (target, args) -> varargs(args, index)
        : (target, args) -> args[index];
  }

  /** Spring gives null for no varargs, the element for one, and an array only for several. */
  private static @Nullable Object varargs(@Nullable Object[] args, int first) {
    return switch (args.length - first) {
      case 0 -> null;
      case 1 -> args[first];
      default -> Arrays.copyOfRange(args, first, args.length);
    };
  }

  /** Returns the term for {@code #root.name}, or null if only Spring can give that. */
  @Nullable Term rootProperty(String name) {
    return switch (name) {
      case "methodName" -> (target, args) -> method.getName();
      case "method" -> (target, args) -> method;
      case "targetClass" -> (target, args) -> targetClass;
      case "target" -> (target, args) -> target;
      case "args" -> (target, args) -> args;
      default -> null;
    };
  }
}

package dev.larder.spring.internal.expression;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.AccessException;
import org.springframework.expression.spel.support.ReflectiveMethodExecutor;
import org.springframework.expression.spel.support.ReflectiveMethodResolver;
import org.springframework.expression.spel.support.ReflectivePropertyAccessor;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * A property of a value, or a call without arguments on it. SpEL's own rules find the getter, field
 * or method, once for each class of value.
 */
final class MemberTerm implements Term {
  private static final Object[] NO_ARGUMENTS = {};

  private static final Getter MISSING =
      owner -> {
        throw NeedsSpelException.FOR_THESE_VALUES;
      };

  private interface Getter {
    @Nullable Object read(Object owner) throws ReflectiveOperationException;
  }

  private final Term owner;
  private final boolean nullSafe;
  private final Function<Object, Getter> finder;
  private final Map<Class<?>, Getter> ofInstances = new ConcurrentHashMap<>();

  /** For values that are classes themselves, whose static members count too. */
  private final Map<Class<?>, Getter> ofClasses = new ConcurrentHashMap<>();

  private MemberTerm(Term owner, boolean nullSafe, Function<Object, Getter> finder) {
    this.owner = owner;
    this.nullSafe = nullSafe;
    this.finder = finder;
  }

  static Term property(Term owner, String name, boolean nullSafe) {
    return new MemberTerm(owner, nullSafe, value -> new PropertyFinder().find(value, name));
  }

  static Term method(Term owner, String name, boolean nullSafe) {
    return new MemberTerm(owner, nullSafe, value -> findMethod(value, name));
  }

  @Override
  public @Nullable Object value(Object target, @Nullable Object[] args) {
    Object value = owner.value(target, args);
    if (value == null && nullSafe) {
      return null;
    }
    // After ?. Spring 7 looks inside an Optional, and Spring 6 does not.
    if (value == null || (nullSafe && value instanceof Optional)) {
      throw NeedsSpelException.FOR_THESE_VALUES;
    }
    try {
      return getterOf(value).read(value);
    } catch (ReflectiveOperationException e) {
      throw NeedsSpelException.FOR_THESE_VALUES;
    }
  }

  private Getter getterOf(Object value) {
    Map<Class<?>, Getter> getters = value instanceof Class ? ofClasses : ofInstances;
    Getter getter = getters.get(typeOf(value));
    if (getter == null) {
      try {
        getter = finder.apply(value);
      } catch (RuntimeException inaccessible) {
        getter = MISSING;
      }
      getters.put(typeOf(value), getter);
    }
    return getter;
  }

  private static Class<?> typeOf(Object value) {
    return value instanceof Class<?> type ? type : value.getClass();
  }

  private static Getter findMethod(Object value, String name) {
    try {
      return new ReflectiveMethodResolver()
                      .resolve(new StandardEvaluationContext(), value, name, List.of())
                  instanceof ReflectiveMethodExecutor found
              && !found.getMethod().isVarArgs()
          ? passingFailuresOn(calling(found.getMethod(), value))
          : MISSING;
    } catch (AccessException e) {
      return MISSING;
    }
  }

  /** SpEL wraps what a getter throws, but lets a method's unchecked exception through. */
  private static Getter passingFailuresOn(Getter method) {
    return owner -> {
      try {
        return method.read(owner);
      } catch (InvocationTargetException e) {
        if (e.getCause() instanceof RuntimeException unchecked) {
          throw unchecked;
        }
        throw e;
      }
    };
  }

  private static Getter calling(Method found, Object value) {
    // The JDK's private classes can be called only through the public types that they extend.
    Method method = ClassUtils.getPubliclyAccessibleMethodIfPossible(found, value.getClass());
    ReflectionUtils.makeAccessible(method);
    return owner -> method.invoke(owner, NO_ARGUMENTS);
  }

  /** Opens up SpEL's search for getters and fields. */
  private static final class PropertyFinder extends ReflectivePropertyAccessor {

    Getter find(Object value, String name) {
      Class<?> type = typeOf(value);
      boolean isClass = value instanceof Class;
      if (type.isArray() && name.equals("length")) {
        return isClass ? MISSING : Array::getLength;
      }
      Method getter = findGetterForProperty(name, type, isClass);
      if (getter == null && isClass) {
        getter = findGetterForProperty(name, Class.class, false);
      }
      if (getter != null) {
        return calling(getter, value);
      }
      Field field = findField(name, type, isClass);
      if (field == null) {
        return MISSING;
      }
      ReflectionUtils.makeAccessible(field);
      return field::get;
    }
  }
}

package dev.larder.spring.internal.codec;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Questions about classes. None goes to Spring's ReflectionUtils, whose cache would keep them. */
final class Classes {

  private Classes() {}

  static boolean isJdk(Class<?> type) {
    return type.getClassLoader() == null || type.getName().startsWith("java.");
  }

  /**
   * Whether it is a lambda's or an anonymous class, whose name any change to the code can alter.
   */
  static boolean isNameless(Class<?> type) {
    return type.isHidden() || type.isAnonymousClass();
  }

  static boolean isGenerated(Class<?> type) {
    return isNameless(type) || Proxy.isProxyClass(type) || type.getName().contains("$$");
  }

  /** Whether its objects are hashed by their contents, and so compared, and not by identity. */
  static boolean hasOwnEquality(Class<?> type) {
    try {
      Class<?> owner = type.getMethod("hashCode").getDeclaringClass();
      return owner != Object.class && owner != Enum.class;
    } catch (NoSuchMethodException anInterfaceThatDoesNotRedeclareIt) {
      return false;
    }
  }

  /** Returns the class and its superclasses, without {@code Object}. */
  static List<Class<?>> hierarchy(Class<?> type) {
    List<Class<?>> levels = new ArrayList<>();
    for (Class<?> level = type; level != null && level != Object.class; ) {
      levels.add(level);
      level = level.getSuperclass();
    }
    return levels;
  }

  /** Returns the hierarchy and then all of its interfaces, nearest first. */
  static List<Class<?>> supertypes(Class<?> type) {
    List<Class<?>> all = hierarchy(type);
    for (int i = 0; i < all.size(); i++) {
      for (Class<?> next : all.get(i).getInterfaces()) {
        if (!all.contains(next)) {
          all.add(next);
        }
      }
    }
    return all;
  }

  static List<Field> instanceFields(Class<?> type) {
    return hierarchy(type).stream()
        .flatMap(level -> Arrays.stream(level.getDeclaredFields()))
        .filter(field -> !Modifier.isStatic(field.getModifiers()))
        .toList();
  }

  /** Returns the fields that a copy would hold, as far as they can be opened. */
  static List<Field> storedFields(Class<?> type) {
    return instanceFields(type).stream()
        .filter(field -> !Modifier.isTransient(field.getModifiers()))
        .filter(field -> !isJdk(field.getDeclaringClass()))
        .filter(Field::trySetAccessible)
        .toList();
  }

  static @Nullable Object read(Field field, @Nullable Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw Refusal.unsupported(field.getDeclaringClass(), "cannot be taken apart");
    }
  }

  /** Finds {@code writeReplace} or {@code readResolve}, inherited as in Java serialization. */
  static @Nullable Method serialMethod(Class<?> type, String name) {
    for (Class<?> level : hierarchy(type)) {
      for (Method method : level.getDeclaredMethods()) {
        if (method.getName().equals(name)
            && method.getParameterCount() == 0
            && (level == type || !Modifier.isPrivate(method.getModifiers()))) {
          return method;
        }
      }
    }
    return null;
  }

  /**
   * Returns the type by which an application knows the class's objects: {@code Path} for the JDK's
   * {@code UnixPath}, and for a proxy what it stands for.
   */
  static Class<?> publicFace(Class<?> type) {
    if (Proxy.isProxyClass(type) && type.getInterfaces().length > 0) {
      return type.getInterfaces()[0];
    }
    Class<?> own = ClassUtils.getUserClass(type);
    return supertypes(own).stream()
        .filter(each -> Modifier.isPublic(each.getModifiers()))
        .filter(each -> each.getModule().isExported(each.getPackageName()))
        .filter(each -> isJdk(each) == isJdk(own))
        .findFirst()
        .orElse(own);
  }
}

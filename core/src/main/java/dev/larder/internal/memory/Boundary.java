package dev.larder.internal.memory;

import java.lang.annotation.Annotation;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Where a value ends: at what the whole application shares, since evicting an entry would not free
 * it. That is a constant, a Spring component, or anything of a shared kind.
 */
final class Boundary {

  /**
   * The root types of the shared kinds: services, and the metadata that describes classes, tables
   * and messages. Every subtype is shared too. They are names, as most are not on the class path.
   */
  private static final Set<String> SHARED_TYPES =
      Set.of(
          "java.lang.ClassLoader",
          "java.lang.Enum",
          "java.lang.Thread",
          "java.lang.ThreadGroup",
          "java.lang.ThreadLocal",
          "java.lang.annotation.Annotation",
          "java.lang.invoke.MethodHandle",
          "java.lang.reflect.AnnotatedElement",
          "java.lang.reflect.Type",
          "java.nio.charset.Charset",
          "java.sql.Connection",
          "java.time.ZoneId",
          "java.util.Currency",
          "java.util.Locale",
          "java.util.concurrent.Executor",
          "java.util.logging.Logger",
          "javax.sql.DataSource",
          "dev.larder.Larder",
          "com.fasterxml.jackson.core.ObjectCodec",
          "com.google.protobuf.Descriptors$GenericDescriptor",
          "tools.jackson.databind.ObjectMapper",
          "io.micrometer.core.instrument.MeterRegistry",
          "jakarta.persistence.EntityManager",
          "jakarta.persistence.EntityManagerFactory",
          "jakarta.persistence.TupleElement",
          "jakarta.persistence.metamodel.Attribute",
          "jakarta.persistence.metamodel.Type",
          "jakarta.servlet.ServletContext",
          "org.apache.commons.logging.Log",
          "org.apache.logging.log4j.Logger",
          "org.slf4j.Logger",
          "org.hibernate.SharedSessionContract",
          "org.hibernate.engine.spi.EntityEntry",
          "org.hibernate.metamodel.mapping.ModelPart",
          "org.hibernate.type.Type",
          "org.springframework.beans.factory.BeanFactory",
          "org.springframework.cache.Cache",
          "org.springframework.cache.CacheManager",
          "org.springframework.core.convert.ConversionService",
          "org.springframework.core.env.PropertyResolver",
          "org.springframework.data.projection.MethodInterceptorFactory",
          "org.springframework.data.projection.ProjectionFactory");

  private static final Set<String> AOP_PROXY = Set.of("org.springframework.aop.SpringProxy");
  private static final Set<String> PROJECTION =
      Set.of("org.springframework.data.projection.TargetAware");
  private static final String COMPONENT = "org.springframework.stereotype.Component";

  /** {@code @RestController} is a {@code @Controller}, which is a {@code @Component}. */
  private static final int STEREOTYPE_DEPTH = 3;

  /** Hibernate's enhancer chains all the entities of a session together through these. */
  private static final Set<String> SESSION_LINKS =
      Set.of("$$_hibernate_previousManagedEntity", "$$_hibernate_nextManagedEntity");

  private Boundary() {}

  /** Tells whether instances belong to the whole application, so that eviction frees nothing. */
  static boolean isShared(Class<?> type) {
    return isAnyOf(type, SHARED_TYPES)
        || (!ClassShape.isJdk(type) && isComponent(type, STEREOTYPE_DEPTH));
  }

  /**
   * Returns the instances that a class keeps in its own static final fields: singletons, Kotlin
   * objects, default instances. The class has an instance already, so this initializes nothing.
   */
  static List<Object> constantsOf(Class<?> type) {
    List<Object> constants = new ArrayList<>();
    if (ClassShape.isJdk(type)) {
      return constants;
    }
    for (Field field : type.getDeclaredFields()) {
      int modifiers = field.getModifiers();
      if (Modifier.isStatic(modifiers)
          && Modifier.isFinal(modifiers)
          && field.getType().isAssignableFrom(type)
          && field.trySetAccessible()) {
        try {
          Object constant = field.get(null);
          if (type.isInstance(constant)) {
            constants.add(constant);
          }
        } catch (IllegalAccessException e) {
          throw new IllegalStateException(field + " was made accessible", e);
        }
      }
    }
    return constants;
  }

  /**
   * Tells whether instances count without what they refer to. A weak or soft reference keeps
   * nothing alive, and behind a proxy there is usually a service. Behind a Spring Data projection
   * there is a row, which does count.
   */
  static boolean isOpaque(Class<?> type) {
    boolean proxy = Proxy.isProxyClass(type) || isAnyOf(type, AOP_PROXY);
    return Reference.class.isAssignableFrom(type) || (proxy && !isAnyOf(type, PROJECTION));
  }

  /** Tells whether a field can refer to something that belongs to the value. */
  static boolean follows(Field field) {
    return !field.getType().isPrimitive()
        && !isAnyOf(field.getType(), SHARED_TYPES)
        && !SESSION_LINKS.contains(field.getName());
  }

  private static boolean isAnyOf(Class<?> type, Set<String> names) {
    if (names.contains(type.getName())) {
      return true;
    }
    for (Class<?> implemented : type.getInterfaces()) {
      if (isAnyOf(implemented, names)) {
        return true;
      }
    }
    return type.getSuperclass() != null && isAnyOf(type.getSuperclass(), names);
  }

  private static boolean isComponent(Class<?> type, int depth) {
    for (Annotation annotation : type.getDeclaredAnnotations()) {
      Class<?> kind = annotation.annotationType();
      if (kind.getName().equals(COMPONENT) || (depth > 1 && isComponent(kind, depth - 1))) {
        return true;
      }
    }
    return false;
  }
}

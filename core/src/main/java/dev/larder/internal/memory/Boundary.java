package dev.larder.internal.memory;

import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.util.Set;

/** Where a value ends. Types are matched by name, since most are not on the class path. */
final class Boundary {

  private static final Set<String> SHARED_TYPES =
      Set.of(
          "java.lang.Class",
          "java.lang.ClassLoader",
          "java.lang.Enum",
          "java.lang.Module",
          "java.lang.Thread",
          "java.lang.ThreadGroup",
          "java.lang.ThreadLocal",
          "java.lang.reflect.Member",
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
          "tools.jackson.databind.ObjectMapper",
          "io.micrometer.core.instrument.MeterRegistry",
          "jakarta.persistence.EntityManager",
          "jakarta.persistence.EntityManagerFactory",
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
        || (!Shape.isJdk(type) && isComponent(type, STEREOTYPE_DEPTH));
  }

  /**
   * Tells whether instances count without what they refer to. Behind a lambda or a proxy there is
   * usually a service; behind a Spring Data projection there is a row.
   */
  static boolean isOpaque(Class<?> type) {
    boolean proxy = Proxy.isProxyClass(type) || isAnyOf(type, AOP_PROXY);
    return type.isHidden() || (proxy && !isAnyOf(type, PROJECTION));
  }

  static boolean follows(Field field) {
    return !field.getType().isPrimitive() && !SESSION_LINKS.contains(field.getName());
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

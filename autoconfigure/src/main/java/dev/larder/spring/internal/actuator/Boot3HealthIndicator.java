package dev.larder.spring.internal.actuator;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.aot.hint.TypeReference;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.util.ClassUtils;

/** Makes a Boot 3.5 health indicator, whose types are not there when this is compiled. */
final class Boot3HealthIndicator implements FactoryBean<Object> {
  static final String INDICATOR = "org.springframework.boot.actuate.health.HealthIndicator";
  private static final String HEALTH = "org.springframework.boot.actuate.health.Health";

  private final Class<?> indicator = load(INDICATOR);
  private final Supplier<Map<String, Object>> details;

  Boot3HealthIndicator(Supplier<Map<String, Object>> details) {
    this.details = details;
  }

  @Override
  public Class<?> getObjectType() {
    return indicator;
  }

  @Override
  public Object getObject() {
    return Proxy.newProxyInstance(
        indicator.getClassLoader(), new Class<?>[] {indicator}, this::invoke);
  }

  @SuppressWarnings("ReferenceEquality")
  private Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    return switch (method.getName()) {
      case "health" -> health();
      case "equals" -> proxy == arguments[0];
      case "hashCode" -> System.identityHashCode(proxy);
      case "toString" -> "Larder's health indicator";
      default -> InvocationHandler.invokeDefault(proxy, method, arguments);
    };
  }

  private Object health() throws ReflectiveOperationException {
    Object builder = load(HEALTH).getMethod("up").invoke(null);
    builder.getClass().getMethod("withDetails", Map.class).invoke(builder, details.get());
    return builder.getClass().getMethod("build").invoke(builder);
  }

  private static Class<?> load(String name) {
    return ClassUtils.resolveClassName(name, Boot3HealthIndicator.class.getClassLoader());
  }

  static final class Hints implements RuntimeHintsRegistrar {
    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
      hints.proxies().registerJdkProxy(TypeReference.of(INDICATOR));
      for (String type : new String[] {INDICATOR, HEALTH, HEALTH + "$Builder"}) {
        hints
            .reflection()
            .registerTypeIfPresent(loader, type, MemberCategory.INVOKE_PUBLIC_METHODS);
      }
    }
  }
}

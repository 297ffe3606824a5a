package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Loads the classes that {@code stale-if-error-except} names. */
final class ExceptionClasses {

  private ExceptionClasses() {}

  static List<Class<? extends Throwable>> of(Level level, @Nullable ClassLoader loader) {
    return level.getAll(
        Setting.STALE_IF_ERROR_EXCEPT, (name, property) -> load(name, property, loader));
  }

  private static Class<? extends Throwable> load(
      String name, Property property, @Nullable ClassLoader loader) {
    Class<?> type;
    try {
      type = ClassUtils.forName(name, loader);
    } catch (ClassNotFoundException | LinkageError e) {
      throw property.invalid(
          "There is no class " + quote(name) + " on the class path, or it cannot be loaded.",
          "Write an exception's full name, with its package, as in java.util.NoSuchElementException.");
    }
    if (!Throwable.class.isAssignableFrom(type)) {
      throw property.invalid(
          "The class " + quote(name) + " is not an exception.",
          "Name a subclass of Throwable. Its own subclasses are included.");
    }
    return type.asSubclass(Throwable.class);
  }
}

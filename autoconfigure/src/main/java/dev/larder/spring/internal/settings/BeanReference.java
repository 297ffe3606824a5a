package dev.larder.spring.internal.settings;

/** A setting that names a bean. */
public final class BeanReference {
  private final String name;
  private final Class<?> type;
  private final Property property;

  BeanReference(String name, Class<?> type, Property property) {
    this.name = name;
    this.type = type;
    this.property = property;
  }

  /** Returns the bean's name. */
  public String name() {
    return name;
  }

  /** Returns the interface that the bean must implement. */
  public Class<?> type() {
    return type;
  }

  /** Returns a failure that blames the setting. */
  public InvalidSettingException invalid(String problem, String fix) {
    return property.invalid(problem, fix);
  }
}

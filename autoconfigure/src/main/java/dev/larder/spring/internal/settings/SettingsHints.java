package dev.larder.spring.internal.settings;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.ConfigurableEnvironment;

/** Lets a native image find the exceptions that the settings name at build time. */
final class SettingsHints implements BeanFactoryInitializationAotProcessor {

  @Override
  public @Nullable BeanFactoryInitializationAotContribution processAheadOfTime(
      ConfigurableListableBeanFactory beans) {
    if (!(beans.getSingleton("environment") instanceof ConfigurableEnvironment environment)) {
      return null;
    }
    List<Class<? extends Throwable>> types;
    try {
      types = LarderSettings.from(environment).exceptionClasses(beans.getBeanClassLoader());
    } catch (InvalidSettingException e) {
      // The settings may be complete only at run time, and start-up reports what is wrong then.
      return null;
    }
    return (context, code) -> types.forEach(context.getRuntimeHints().reflection()::registerType);
  }
}

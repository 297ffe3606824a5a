package dev.larder.spring.internal.autoconfigure;

import dev.larder.spring.internal.each.EachConfiguration;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;

/**
 * Sets up Larder, ahead of Boot's own choice of a provider under its 4.x and 3.5 names. The
 * auto-configurations of Larder's features come after this one.
 */
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration",
      "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration"
    })
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
// In this order: the last two ask whether the second, or the application, has made a manager.
@Import({
  EachConfiguration.class,
  ManagerConfiguration.class,
  CachesConfiguration.class,
  UnusedSettingsConfiguration.class
})
public final class LarderAutoConfiguration {

  /**
   * Makes this the last of the auto-configurations that precede Boot's, so that it sees every bean
   * that Boot's would. Those that come after this one need the same order, or Boot would sort them
   * by name and pull this one forward with them.
   */
  public static final int ORDER = Ordered.LOWEST_PRECEDENCE;
}

package dev.larder.spring.internal.autoconfigure;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Import;

/**
 * Sets up Larder, ahead of Boot's own choice of a provider under its 4.x and 3.5 names. The
 * auto-configurations of Larder's features come after this one.
 */
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration",
      "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration"
    })
// In this order: the last two ask whether the first, or the application, has made a manager.
@Import({ManagerConfiguration.class, CachesConfiguration.class, UnusedSettingsConfiguration.class})
public final class LarderAutoConfiguration {}

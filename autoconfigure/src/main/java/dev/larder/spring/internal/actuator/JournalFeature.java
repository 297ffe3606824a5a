package dev.larder.spring.internal.actuator;

import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.core.Ordered;

/** Has each cache remember what {@code ?key=} tells of. It exists only beside the endpoint. */
final class JournalFeature implements CacheFeature, Ordered {

  JournalFeature() {
    // The first call loads classes and sets up reflection. In the middle of a change, where the
    // later ones come, nothing may allocate.
    KeyParts.isSmall(new SimpleKey(true));
  }

  @Override
  public String name() {
    return "journal";
  }

  /** Comes before a snapshot is restored. */
  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }

  @Override
  public void attach(ManagedCache cache) {
    cache.engine().inspector().keepJournal(KeyParts::isSmall);
  }
}

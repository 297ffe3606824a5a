package dev.larder.spring.internal.redis;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.util.ClassUtils;

/** Opens the kind of link that suits the application's connection factory. */
final class Links implements Link.Source {
  private static final boolean LETTUCE =
      ClassUtils.isPresent("io.lettuce.core.RedisClient", Links.class.getClassLoader());

  private final RedisConnectionFactory factory;
  private final Threads threads;

  Links(RedisConnectionFactory factory, Threads threads) {
    this.factory = factory;
    this.threads = threads;
  }

  /** Returns null if the application has no connection factory. */
  static Link.@Nullable Source find(BeanFactory beans, Threads threads) {
    RedisConnectionFactory factory =
        beans.getBeanProvider(RedisConnectionFactory.class).getIfAvailable();
    return factory == null ? null : new Links(factory, threads);
  }

  @Override
  public Link open(Consumer<Throwable> onLoss) {
    Link link = LETTUCE ? LettuceLink.open(factory, onLoss) : null;
    return link != null ? link : new BlockingLink(factory, threads);
  }
}

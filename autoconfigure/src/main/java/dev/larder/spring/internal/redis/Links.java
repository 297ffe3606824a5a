package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.util.ClassUtils;

/** Opens the kind of link that suits the application's connection factory. */
final class Links implements Link.Source {
  private static final boolean JEDIS = isPresent("redis.clients.jedis.Jedis");

  private final RedisConnectionFactory factory;
  private final Threads threads;
  private final @Nullable LettuceConnector lettuce;

  private Links(RedisConnectionFactory factory, Threads threads) {
    this.factory = factory;
    this.threads = threads;
    this.lettuce = isPresent("io.lettuce.core.RedisClient") ? LettuceConnector.of(factory) : null;
  }

  /** Returns null if the application has no connection factory. */
  static Link.@Nullable Source find(BeanFactory beans, Threads threads) {
    RedisConnectionFactory factory =
        beans.getBeanProvider(RedisConnectionFactory.class).getIfAvailable();
    return factory == null ? null : new Links(factory, threads);
  }

  @Override
  public Link open(Duration patience, Consumer<Throwable> onLoss) {
    Link link = lettuce == null ? null : lettuce.connect(patience, onLoss);
    if (link != null) {
      return link;
    }
    BlockingLink.Reader reader = JEDIS ? JedisReader.of(factory) : null;
    return new BlockingLink(factory, reader == null ? BlockingLink::xRead : reader, threads);
  }

  @Override
  public void release() {
    if (lettuce != null) {
      lettuce.release();
    }
  }

  private static boolean isPresent(String type) {
    return ClassUtils.isPresent(type, Links.class.getClassLoader());
  }
}

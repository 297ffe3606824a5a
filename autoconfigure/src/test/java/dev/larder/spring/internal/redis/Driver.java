package dev.larder.spring.internal.redis;

import java.time.Duration;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/** The clients that an application may have, each with its own default timeouts. */
enum Driver {
  LETTUCE,
  JEDIS,
  /** Lettuce with {@code masterreplica.nodes}, which reconnects without telling Larder. */
  STATIC_LETTUCE;

  RedisConnectionFactory connect(RedisConfiguration address) {
    return switch (this) {
      case LETTUCE -> lettuce(address);
      case JEDIS -> jedis(address);
      case STATIC_LETTUCE -> {
        RedisStandaloneConfiguration one = (RedisStandaloneConfiguration) address;
        yield lettuce(new RedisStaticMasterReplicaConfiguration(one.getHostName(), one.getPort()));
      }
    };
  }

  private static RedisConnectionFactory lettuce(RedisConfiguration address) {
    return new LettuceConnectionFactory(
        address,
        LettuceClientConfiguration.builder()
            .shutdownQuietPeriod(Duration.ZERO)
            .shutdownTimeout(Duration.ofSeconds(5))
            .build());
  }

  private static RedisConnectionFactory jedis(RedisConfiguration address) {
    if (address instanceof RedisSentinelConfiguration sentinels) {
      return new JedisConnectionFactory(sentinels);
    }
    return address instanceof RedisClusterConfiguration nodes
        ? new JedisConnectionFactory(nodes)
        : new JedisConnectionFactory((RedisStandaloneConfiguration) address);
  }
}

package dev.larder.spring.internal.redis;

import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.codec.ByteArrayCodec;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.util.ReflectionUtils;

/**
 * Connects to where the application's Lettuce client does, but with a timeout of our own.
 *
 * <p>A hung server accepts connections and never answers, and Lettuce waits for the handshake as
 * long as the address says: a minute by default, however soon a replica takes over. A client does
 * not show its addresses, so they are read from its fields and copied with a shorter timeout.
 */
final class LettuceConnector {
  static final String ADDRESS_FIELD = "redisURI";
  static final String SEEDS_FIELD = "initialUris";

  private final LettuceConnectionFactory factory;
  private final AtomicReference<@Nullable Twin> twin = new AtomicReference<>();

  private LettuceConnector(LettuceConnectionFactory factory) {
    this.factory = factory;
  }

  /** Returns null if the factory is not Lettuce's. */
  static @Nullable LettuceConnector of(RedisConnectionFactory factory) {
    return factory instanceof LettuceConnectionFactory lettuce
        ? new LettuceConnector(lettuce)
        : null;
  }

  /** Returns null if the client has no address, as with a static list of master and replicas. */
  @Nullable Link connect(Duration timeout, Consumer<Throwable> onLoss) {
    AbstractRedisClient client = factory.getRequiredNativeClient();
    if (client instanceof RedisClient single
        && field(single, ADDRESS_FIELD) instanceof RedisURI address
        && hasServer(address)) {
      RedisURI hasty = withTimeout(address, timeout);
      return LettuceLink.open(
          () -> LettuceLink.Channel.of(single.connect(ByteArrayCodec.INSTANCE, hasty)), onLoss);
    }
    if (client instanceof RedisClusterClient cluster
        && field(cluster, SEEDS_FIELD) instanceof Iterable<?> seeds) {
      RedisClusterClient hasty = twinOf(cluster, seeds, timeout);
      // The last link may have failed because its node did.
      hasty.refreshPartitions();
      return LettuceLink.open(
          () -> LettuceLink.Channel.of(hasty.connect(ByteArrayCodec.INSTANCE)), onLoss);
    }
    return null;
  }

  /** Shuts down the client that was made here, if one was. */
  void release() {
    Twin made = twin.getAndSet(null);
    if (made != null) {
      made.client.shutdown(0, 1, TimeUnit.SECONDS);
    }
  }

  /**
   * A cluster client takes no address when it connects, so a second one is made on the same
   * threads. It is kept between links, since it knows of nodes that have replaced the configured
   * ones.
   */
  private RedisClusterClient twinOf(
      RedisClusterClient original, Iterable<?> seeds, Duration timeout) {
    Twin known = twin.get();
    if (known != null && known.original.equals(original)) {
      return known.client;
    }
    release();
    List<RedisURI> addresses = new ArrayList<>();
    seeds.forEach(seed -> addresses.add(withTimeout((RedisURI) seed, timeout)));
    RedisClusterClient client = RedisClusterClient.create(original.getResources(), addresses);
    if (original.getOptions() instanceof ClusterClientOptions options) {
      client.setOptions(options);
    }
    twin.set(new Twin(original, client));
    return client;
  }

  private static boolean hasServer(RedisURI address) {
    return address.getHost() != null
        || address.getSocket() != null
        || !address.getSentinels().isEmpty();
  }

  private static RedisURI withTimeout(RedisURI address, Duration timeout) {
    RedisURI.Builder copy = RedisURI.builder(address).withTimeout(timeout);
    // The builder copies everything but these.
    if (address.getSentinelMasterId() != null) {
      copy.withSentinelMasterId(address.getSentinelMasterId());
    }
    address.getSentinels().forEach(sentinel -> copy.withSentinel(withTimeout(sentinel, timeout)));
    return copy.build();
  }

  private static @Nullable Object field(Object client, String name) {
    Field field = ReflectionUtils.findField(client.getClass(), name);
    return field != null && field.trySetAccessible()
        ? ReflectionUtils.getField(field, client)
        : null;
  }

  private record Twin(RedisClusterClient original, RedisClusterClient client) {}
}

package dev.larder.spring.internal.redis;

import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisConnectionException;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.XReadArgs;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/**
 * Two connections of our own, from the application's Lettuce client. Its shared connection will not
 * do: that one queues commands while Redis is away, sends them again afterwards, and can take half
 * a minute to come back.
 */
final class LettuceLink implements Link {
  private final Channel commands;
  private final Channel reads;

  private LettuceLink(Channel commands, Channel reads) {
    this.commands = commands;
    this.reads = reads;
  }

  /** Connects, or returns null if the factory has no Lettuce client that knows its address. */
  static @Nullable Link open(RedisConnectionFactory factory, Consumer<Throwable> onLoss) {
    if (!(factory instanceof LettuceConnectionFactory lettuce)) {
      return null;
    }
    AbstractRedisClient client = lettuce.getRequiredNativeClient();
    if (client instanceof RedisClusterClient cluster) {
      // The last link may have failed because its node did.
      cluster.refreshPartitions();
    }
    Channel commands;
    try {
      commands = Channel.open(client);
    } catch (IllegalArgumentException | IllegalStateException noAddress) {
      // For a static list of master and replicas, the factory keeps the addresses to itself.
      return null;
    }
    try {
      LettuceLink link = new LettuceLink(commands, Channel.open(client));
      link.commands.watch(onLoss);
      link.reads.watch(onLoss);
      return link;
    } catch (RuntimeException e) {
      commands.connection.close();
      throw e;
    }
  }

  @Override
  public CompletableFuture<List<Object>> run(Script script, byte[][] keys, byte[][] arguments) {
    RedisClusterAsyncCommands<byte[], byte[]> redis = commands.redis;
    return redis
        .<List<Object>>evalsha(script.sha1, ScriptOutputType.MULTI, keys, arguments)
        .toCompletableFuture()
        .exceptionallyCompose(
            failure ->
                Script.isUnknown(failure)
                    ? redis.eval(Bytes.of(script.source), ScriptOutputType.MULTI, keys, arguments)
                    : CompletableFuture.failedFuture(failure));
  }

  @Override
  @SuppressWarnings("unchecked") // The varargs array of one offset.
  public CompletableFuture<List<Message>> read(
      byte[] stream, String after, int count, Duration wait) {
    XReadArgs options = XReadArgs.Builder.count(count);
    if (!wait.isZero()) {
      options.block(wait);
    }
    return (wait.isZero() ? commands : reads)
        .redis
        .xread(options, XReadArgs.StreamOffset.from(stream, after))
        .toCompletableFuture()
        .thenApply(all -> all.stream().map(m -> new Message(m.getId(), m.getBody())).toList());
  }

  @Override
  public CompletableFuture<?> close() {
    return CompletableFuture.allOf(commands.connection.closeAsync(), reads.connection.closeAsync());
  }

  private record Channel(
      StatefulConnection<byte[], byte[]> connection,
      RedisClusterAsyncCommands<byte[], byte[]> redis) {

    static Channel open(AbstractRedisClient client) {
      if (client instanceof RedisClusterClient cluster) {
        var connection = cluster.connect(ByteArrayCodec.INSTANCE);
        return new Channel(connection, connection.async());
      }
      var connection = ((RedisClient) client).connect(ByteArrayCodec.INSTANCE);
      return new Channel(connection, connection.async());
    }

    void watch(Consumer<Throwable> onLoss) {
      connection.addListener(
          new RedisConnectionStateListener() {
            @Override
            public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
              onLoss.accept(new RedisConnectionException("The connection was closed"));
            }
          });
    }
  }
}

package dev.larder.spring.internal.redis;

import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisConnectionException;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.XReadArgs;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Two Lettuce connections of our own. The application's shared connection will not do: that one
 * queues commands while Redis is away, sends them again afterwards, and can take half a minute to
 * come back.
 */
final class LettuceLink implements Link {
  private final Channel commands;
  private final Channel reads;

  private LettuceLink(Channel commands, Channel reads) {
    this.commands = commands;
    this.reads = reads;
  }

  static Link open(Supplier<Channel> connector, Consumer<Throwable> onLoss) {
    Channel commands = connector.get();
    try {
      LettuceLink link = new LettuceLink(commands, connector.get());
      link.commands.watch(onLoss);
      link.reads.watch(onLoss);
      return link;
    } catch (RuntimeException | Error e) {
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
        .thenApply(all -> all.stream().map(m -> Message.of(m.getId(), m.getBody())).toList());
  }

  @Override
  public CompletableFuture<?> close() {
    return CompletableFuture.allOf(commands.connection.closeAsync(), reads.connection.closeAsync());
  }

  /** A connection to one server or to a cluster, which Lettuce gives different types. */
  record Channel(
      StatefulConnection<byte[], byte[]> connection,
      RedisClusterAsyncCommands<byte[], byte[]> redis) {

    static Channel of(StatefulRedisConnection<byte[], byte[]> connection) {
      return new Channel(connection, connection.async());
    }

    static Channel of(StatefulRedisClusterConnection<byte[], byte[]> connection) {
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

package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.UnifiedJedis;

/**
 * Reads the stream under Jedis's socket timeout. Jedis lifts that timeout for its own blocking
 * {@code XREAD}, so a connection that died in silence would keep its thread for good. Here the
 * command is sent as an ordinary one, and blocks for less than the timeout.
 */
final class JedisReader implements BlockingLink.Reader {
  /** Redis ends a blocked read only on its next tick. */
  private static final long TICK_MILLIS = 100;

  /** The pause between reads when the timeout is too short to block at all. */
  private static final Duration POLL = Duration.ofMillis(10);

  private final long longestBlockMillis;

  private JedisReader(long timeoutMillis) {
    longestBlockMillis = timeoutMillis == 0 ? Long.MAX_VALUE : timeoutMillis / 2 - TICK_MILLIS;
  }

  /** Returns null if the factory is not Jedis's. */
  static BlockingLink.@Nullable Reader of(RedisConnectionFactory factory) {
    return factory instanceof JedisConnectionFactory jedis
        ? new JedisReader(jedis.getTimeout())
        : null;
  }

  @Override
  public List<Message> read(
      RedisConnection connection, byte[] stream, String after, int count, Duration wait) {
    long blockMillis = Math.min(wait.toMillis(), longestBlockMillis);
    List<byte[]> words = new ArrayList<>(List.of(Bytes.of("COUNT"), Bytes.of(count)));
    if (blockMillis > 0) {
      words.addAll(List.of(Bytes.of("BLOCK"), Bytes.of(blockMillis)));
    }
    words.addAll(List.of(Bytes.of("STREAMS"), stream, Bytes.of(after)));
    byte[][] arguments = words.toArray(byte[][]::new);
    // Only Jedis itself can be told which argument is the key, and a cluster needs to know.
    Object reply =
        connection.getNativeConnection() instanceof UnifiedJedis jedis
            ? jedis.sendCommand(stream, Protocol.Command.XREAD, arguments)
            : connection.execute("XREAD", arguments);
    if (reply instanceof List<?> streams && !streams.isEmpty()) {
      return messages(streams.get(0));
    }
    if (blockMillis <= 0 && !wait.isZero()) {
      LockSupport.parkNanos(POLL.toNanos());
    }
    return List.of();
  }

  /** Takes a stream's name and messages: a list of two in RESP2, and a map's entry in RESP3. */
  private static List<Message> messages(Object stream) {
    Object all = stream instanceof Map.Entry<?, ?> pair ? pair.getValue() : item(stream, 1);
    List<Message> messages = new ArrayList<>();
    for (Object message : (List<?>) all) {
      List<?> flat = (List<?>) item(message, 1);
      Map<String, byte[]> fields = new HashMap<>();
      for (int i = 0; i < flat.size(); i += 2) {
        fields.put(Bytes.text((byte[]) flat.get(i)), (byte[]) flat.get(i + 1));
      }
      messages.add(new Message(Bytes.text((byte[]) item(message, 0)), fields));
    }
    return messages;
  }

  private static Object item(Object list, int index) {
    return ((List<?>) list).get(index);
  }
}

package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisScriptingCommands;
import org.springframework.data.redis.connection.ReturnType;
import org.springframework.data.redis.connection.stream.ByteRecord;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.connection.stream.StreamOffset;
import org.springframework.data.redis.connection.stream.StreamReadOptions;

/**
 * Any connection factory, such as Jedis's, through Spring Data's blocking commands. They run on
 * threads of this link, so that a caller can stop waiting.
 */
final class BlockingLink implements Link {
  /** With the reading connection, this leaves some of a default pool of 8 to the application. */
  private static final int COMMAND_THREADS = 4;

  private final RedisConnectionFactory factory;
  private final RedisConnection reading;
  private final ExecutorService commands;
  private final ExecutorService reads;

  BlockingLink(RedisConnectionFactory factory, Threads threads) {
    this.factory = factory;
    this.reading = factory.getConnection();
    this.commands = threads.pool("command", COMMAND_THREADS);
    this.reads = threads.pool("read", 1);
  }

  @Override
  public CompletableFuture<List<Object>> run(Script script, byte[][] keys, byte[][] arguments) {
    byte[][] all = Arrays.copyOf(keys, keys.length + arguments.length);
    System.arraycopy(arguments, 0, all, keys.length, arguments.length);
    return command(connection -> run(connection.scriptingCommands(), script, keys.length, all));
  }

  private static List<Object> run(
      RedisScriptingCommands redis, Script script, int keys, byte[][] all) {
    List<Object> reply;
    try {
      reply = redis.evalSha(script.sha1, ReturnType.MULTI, keys, all);
    } catch (RuntimeException e) {
      if (!Script.isUnknown(e)) {
        throw e;
      }
      reply = redis.eval(Bytes.of(script.source), ReturnType.MULTI, keys, all);
    }
    return Objects.requireNonNullElse(reply, List.of());
  }

  @Override
  public CompletableFuture<List<Message>> read(
      byte[] stream, String after, int count, Duration wait) {
    StreamReadOptions options = StreamReadOptions.empty().count(count);
    StreamOffset<byte[]> offset = StreamOffset.create(stream, ReadOffset.from(after));
    return wait.isZero()
        ? command(connection -> read(connection, options, offset))
        : CompletableFuture.supplyAsync(() -> read(reading, options.block(wait), offset), reads);
  }

  @SuppressWarnings("unchecked") // The varargs array of one offset.
  private static List<Message> read(
      RedisConnection connection, StreamReadOptions options, StreamOffset<byte[]> offset) {
    List<ByteRecord> records = connection.streamCommands().xRead(options, offset);
    return records == null
        ? List.of()
        : records.stream().map(r -> new Message(r.getId().getValue(), r.getValue())).toList();
  }

  private <T> CompletableFuture<T> command(Function<RedisConnection, T> command) {
    return CompletableFuture.supplyAsync(
        () -> {
          try (RedisConnection connection = factory.getConnection()) {
            return command.apply(connection);
          }
        },
        commands);
  }

  @Override
  public CompletableFuture<?> close() {
    commands.shutdownNow();
    // After the running read: a pool would lend the connection out with that answer still due.
    CompletableFuture<?> closed = CompletableFuture.runAsync(reading::close, reads);
    reads.shutdown();
    return closed;
  }
}

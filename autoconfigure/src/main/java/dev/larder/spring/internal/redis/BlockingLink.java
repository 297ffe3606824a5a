package dev.larder.spring.internal.redis;

import java.net.SocketException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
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

  /** Each try discards one closed connection, and a pool may hold many. */
  private static final int MAX_TRIES = 64;

  private final RedisConnectionFactory factory;
  private final Reader reader;
  private final ExecutorService commands;
  private final ExecutorService reads;

  /** Used only on the thread of {@link #reads}. */
  private @Nullable RedisConnection reading;

  BlockingLink(RedisConnectionFactory factory, Reader reader, Threads threads) {
    threads.requireRoom();
    this.factory = factory;
    this.reader = reader;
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
    Function<RedisConnection, List<Message>> read =
        connection -> reader.read(connection, stream, after, count, wait);
    return wait.isZero()
        ? command(read)
        : CompletableFuture.supplyAsync(() -> retrying(() -> onReading(read)), reads);
  }

  /** Reads with Spring Data's own command. */
  @SuppressWarnings("unchecked") // The varargs array of one offset.
  static List<Message> xRead(
      RedisConnection connection, byte[] stream, String after, int count, Duration wait) {
    StreamReadOptions options = StreamReadOptions.empty().count(count);
    List<ByteRecord> records =
        connection
            .streamCommands()
            .xRead(
                wait.isZero() ? options : options.block(wait),
                StreamOffset.create(stream, ReadOffset.from(after)));
    return records == null
        ? List.of()
        : records.stream().map(r -> Message.of(r.getId().getValue(), r.getValue())).toList();
  }

  private <T> CompletableFuture<T> command(Function<RedisConnection, T> command) {
    Supplier<T> once =
        () -> {
          try (RedisConnection connection = factory.getConnection()) {
            return command.apply(connection);
          }
        };
    return CompletableFuture.supplyAsync(() -> retrying(once), commands);
  }

  private <T> T onReading(Function<RedisConnection, T> read) {
    if (reading == null) {
      reading = factory.getConnection();
    }
    try {
      return read.apply(reading);
    } catch (RuntimeException e) {
      closeReading();
      throw e;
    }
  }

  /**
   * A pool lends out connections that the server closed while they were idle, so the command is
   * tried again until it gets a fresh one. Each script is safe to run twice.
   */
  private <T> T retrying(Supplier<T> command) {
    for (int tries = 1; ; tries++) {
      try {
        return command.get();
      } catch (RuntimeException e) {
        if (tries == MAX_TRIES || commands.isShutdown() || !wasClosedByServer(e)) {
          throw e;
        }
      }
    }
  }

  private static boolean wasClosedByServer(RuntimeException failure) {
    Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
    // The subclasses of SocketException are failures to connect.
    return root.getClass() == SocketException.class
        || String.valueOf(root.getMessage()).startsWith("Unexpected end of stream");
  }

  private void closeReading() {
    RedisConnection connection = reading;
    reading = null;
    if (connection != null) {
      connection.close();
    }
  }

  @Override
  public CompletableFuture<?> close() {
    commands.shutdownNow();
    // After the running read: a pool would lend the connection out with that answer still due.
    CompletableFuture<?> closed = CompletableFuture.runAsync(this::closeReading, reads);
    reads.shutdown();
    return closed;
  }

  /** One client's way to send {@code XREAD}. See {@link Link#read}. */
  interface Reader {
    List<Message> read(
        RedisConnection connection, byte[] stream, String after, int count, Duration wait);
  }
}

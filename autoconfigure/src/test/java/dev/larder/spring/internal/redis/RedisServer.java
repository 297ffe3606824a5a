package dev.larder.spring.internal.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.util.FileSystemUtils;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.util.function.ThrowingSupplier;
import redis.embedded.core.ExecutableProvider;

/**
 * A real server on a free loopback port. The program is {@code -Dredis.server=PATH}, or else the
 * {@code redis-server} on the PATH, or else the copy in the embedded-redis artifact.
 */
public final class RedisServer implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  private static final int CLUSTER_BUS_OFFSET = 10_000;
  private static final SingletonSupplier<String> BINARY =
      SingletonSupplier.of(ThrowingSupplier.of(RedisServer::binary));

  public final int port = freePort();
  private final Path directory =
      ThrowingSupplier.of(() -> Files.createTempDirectory("redis")).get();
  private final boolean sentinel;
  private final List<String> options;

  /** JUnit does not clean up after a test whose fields could not be made. */
  private final Thread lastResort = new Thread(this::remove);

  private volatile Process process;

  public RedisServer(String... options) {
    this(false, options);
  }

  private RedisServer(boolean sentinel, String... options) {
    this.sentinel = sentinel;
    this.options = List.of(options);
    Runtime.getRuntime().addShutdownHook(lastResort);
    start();
  }

  static RedisServer sentinel() {
    return new RedisServer(true);
  }

  private static String binary() throws IOException {
    String chosen = System.getProperty("redis.server");
    if (chosen != null) {
      return chosen;
    }
    for (String folder : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator)) {
      File installed = new File(folder, "redis-server");
      if (installed.isFile() && installed.canExecute()) {
        return installed.getPath();
      }
    }
    return ExecutableProvider.newJarResourceProvider().get().getPath();
  }

  /** Stays below the ports that outgoing connections get, which could take it during a restart. */
  private static int freePort() {
    return ThreadLocalRandom.current()
        .ints(100, 11_000, 22_000)
        .filter(port -> isFree(port) && isFree(port + CLUSTER_BUS_OFFSET))
        .findFirst()
        .orElseThrow();
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getByName(HOST))) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
    }
  }

  /** Starts the server, with what {@code SAVE} last wrote. */
  void start() {
    List<String> command = new ArrayList<>(List.of(BINARY.obtain()));
    if (sentinel) {
      // A sentinel keeps its state in its configuration file.
      Path state = directory.resolve("sentinel.conf");
      ThrowingSupplier.of(() -> Files.writeString(state, "")).get();
      command.addAll(List.of(state.toString(), "--sentinel"));
    } else {
      command.addAll(List.of("--save", "", "--repl-diskless-sync-delay", "0"));
    }
    command.addAll(List.of("--bind", HOST, "--port", "" + port, "--dir", directory.toString()));
    command.addAll(options);
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("log").toFile());
    process = ThrowingSupplier.of(builder::start).get();
    Eventually.await()
        .failFast(() -> !process.isAlive())
        .ignoreExceptions()
        .until(() -> call("PING").equals("PONG"));
  }

  void kill() {
    process.destroyForcibly().onExit().join();
  }

  void deleteBackup() {
    directory.resolve("dump.rdb").toFile().delete();
  }

  void freeze() {
    signal("-STOP");
  }

  void thaw() {
    signal("-CONT");
  }

  private void signal(String signal) {
    ProcessBuilder kill = new ProcessBuilder("sh", "-c", "kill " + signal + " " + process.pid());
    if (ThrowingSupplier.of(() -> kill.start().waitFor()).get() != 0) {
      throw new IllegalStateException("Could not signal redis-server");
    }
  }

  /** Returns a field of {@code INFO}, or nothing if there is none. */
  String info(String field) {
    return this.<String>call("INFO", "everything")
        .lines()
        .filter(line -> line.startsWith(field + ":"))
        .map(line -> line.substring(field.length() + 1))
        .findFirst()
        .orElse("");
  }

  /** Runs a command and returns text (a character for each byte), a long, a list or null. */
  @SuppressWarnings("unchecked")
  public <T> T call(String... words) {
    StringBuilder request = new StringBuilder("*" + words.length + "\r\n");
    for (String word : words) {
      request.append('$').append(word.length()).append("\r\n").append(word).append("\r\n");
    }
    // A sentinel that changes this server's role also closes all its connections.
    for (int tries = 1; ; tries++) {
      try (Socket socket = new Socket(HOST, port)) {
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write(request.toString().getBytes(ISO_8859_1));
        return (T) reply(new DataInputStream(new BufferedInputStream(socket.getInputStream())));
      } catch (IOException e) {
        if (tries == 3 || e instanceof SocketTimeoutException) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }

  private static Object reply(DataInputStream in) throws IOException {
    int type = in.readByte();
    StringBuilder text = new StringBuilder();
    for (int c = in.readByte(); c != '\n'; c = in.readByte()) {
      text.append((char) c);
    }
    String line = text.toString().strip();
    if (type == '-') {
      throw new IllegalStateException(line);
    } else if (type == '+') {
      return line;
    }
    long number = Long.parseLong(line);
    if (type == ':') {
      return number;
    } else if (number < 0) {
      return null;
    } else if (type == '$') {
      return new String(in.readNBytes((int) number + 2), 0, (int) number, ISO_8859_1);
    }
    List<Object> items = new ArrayList<>();
    while (items.size() < number) {
      items.add(reply(in));
    }
    return items;
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(lastResort);
    remove();
  }

  private void remove() {
    kill();
    FileSystemUtils.deleteRecursively(directory.toFile());
  }
}

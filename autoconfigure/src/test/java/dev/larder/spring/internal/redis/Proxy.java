package dev.larder.spring.internal.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** Stands between one instance and the test's Redis, and fails as a network does. */
final class Proxy implements AutoCloseable {
  private final ServerSocket listener;
  private final int target;
  private final List<Connection> connections = new CopyOnWriteArrayList<>();
  private volatile boolean refusing;

  Proxy(int target) {
    this.target = target;
    try {
      listener = new ServerSocket(0, 50, InetAddress.getByName(RedisServer.HOST));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    daemon(this::accept);
  }

  int port() {
    return listener.getLocalPort();
  }

  /** Cuts every connection, and each new one until {@link #mend}. */
  synchronized void cut() {
    refusing = true;
    connections.forEach(Connection::close);
  }

  void mend() {
    refusing = false;
  }

  void cutOne(Random random) {
    List<Connection> open = List.copyOf(connections);
    if (!open.isEmpty()) {
      open.get(random.nextInt(open.size())).close();
    }
  }

  /** Holds back what the present connections send to Redis, until the future is completed. */
  CompletableFuture<Void> delay() {
    return delayRequestsWith("");
  }

  /** As {@link #delay}, but a connection works until it sends this text. */
  CompletableFuture<Void> delayRequestsWith(String text) {
    CompletableFuture<Void> gate = new CompletableFuture<>();
    for (Connection connection : connections) {
      connection.trigger = text;
      connection.gate = gate;
    }
    return gate;
  }

  /** Tells whether a delayed request holds this text. */
  boolean isHolding(String text) {
    return connections.stream().anyMatch(connection -> connection.held.contains(text));
  }

  private void accept() {
    while (!listener.isClosed()) {
      try {
        relay(listener.accept());
      } catch (IOException e) {
        // Either the proxy is closed, or Redis is down and the client will try again.
      }
    }
  }

  private synchronized void relay(Socket client) throws IOException {
    try {
      if (refusing) {
        throw new IOException("refused");
      }
      Connection connection = new Connection(client, new Socket(RedisServer.HOST, target));
      connections.add(connection);
      daemon(() -> connection.pump(connection.client, connection.server));
      daemon(() -> connection.pump(connection.server, connection.client));
    } catch (IOException e) {
      client.close();
    }
  }

  private static void daemon(Runnable task) {
    Thread thread = new Thread(task, "proxy");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    try {
      listener.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    cut();
  }

  private final class Connection {
    final Socket client;
    final Socket server;
    volatile CompletableFuture<Void> gate = CompletableFuture.completedFuture(null);
    volatile String trigger = "";
    volatile String held = "";

    Connection(Socket client, Socket server) throws IOException {
      this.client = client;
      this.server = server;
      client.setTcpNoDelay(true);
      server.setTcpNoDelay(true);
    }

    void pump(Socket from, Socket to) {
      byte[] buffer = new byte[16_384];
      try {
        for (int n; (n = from.getInputStream().read(buffer)) >= 0; ) {
          if (from == client && !gate.isDone()) {
            hold(new String(buffer, 0, n, ISO_8859_1));
          }
          to.getOutputStream().write(buffer, 0, n);
        }
      } catch (IOException e) {
        // One side has gone, so the other goes too.
      }
      close();
    }

    private void hold(String request) {
      if (request.contains(trigger)) {
        held = request;
        gate.join();
        held = "";
      }
    }

    void close() {
      connections.remove(this);
      try {
        client.close();
        server.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}

package dev.larder.sample;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import redis.embedded.RedisServer;

/** A real Redis on a free loopback port. */
final class LocalRedis implements AutoCloseable {
  private final RedisServer server;
  private final int port;

  LocalRedis() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    server = RedisServer.newRedisServer().bind("127.0.0.1").port(port).setting("save \"\"").build();
    server.start();
  }

  /** Starts the catalogue in its cluster profile, on this Redis. */
  Instance join(Path directory, String name) {
    return new Instance(
        directory,
        "spring.profiles.active=cluster",
        "spring.data.redis.port=" + port,
        "larder.cluster.timeout=10s",
        "larder.snapshot.directory=" + directory.resolve(name));
  }

  void stop() throws IOException {
    server.stop();
  }

  @Override
  public void close() throws IOException {
    stop();
  }
}

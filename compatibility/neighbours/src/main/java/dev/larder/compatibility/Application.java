package dev.larder.compatibility;

import static dev.larder.compatibility.Checks.eventually;

import dev.larder.compatibility.Books.Format;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import redis.embedded.RedisServer;

/** Caffeine and Redis on the class path: Larder wins, and two instances share a cache. */
@SpringBootApplication
@EnableCaching
class Application {

  public static void main(String[] args) throws IOException {
    int port = freePort();
    RedisServer redis =
        RedisServer.newRedisServer().bind("127.0.0.1").port(port).setting("save \"\"").build();
    redis.start();
    try (ConfigurableApplicationContext one = start(port);
        ConfigurableApplicationContext other = start(port)) {
      Checks.cachesWithLarder(one);

      // A value reaches Redis in the background, and a miss here would spoil that book.
      AtomicLong id = new AtomicLong(1);
      eventually(
          () -> {
            Checks.isHit(one, id.incrementAndGet());
            return Checks.isHit(other, id.get() - 1);
          },
          "one instance's load serves the other");

      one.getBean(Books.class).forget(id.get() - 1, Format.PAPER);
      eventually(() -> !Checks.isHit(other, id.get() - 1), "an eviction reaches the other");
    } finally {
      redis.stop();
    }
    eventually(() -> Checks.larderThreads() == 0, "Larder's threads end");
  }

  private static ConfigurableApplicationContext start(int port) {
    return SpringApplication.run(
        Application.class,
        "--spring.data.redis.host=127.0.0.1",
        "--spring.data.redis.port=" + port,
        "--larder.caches.books.cluster=shared",
        "--larder.cluster.timeout=10s");
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}

package dev.larder.spring.internal.redis;

import java.util.List;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;

/** The servers that are one test's Redis. */
interface Topology extends AutoCloseable {

  /** Returns the server that now takes the namespace's writes. */
  RedisServer master();

  /** Returns what a client is configured with. Only a single server is reached by the proxy. */
  RedisConfiguration address(int proxyPort);

  List<RedisServer> servers();

  @Override
  default void close() {
    servers().forEach(RedisServer::close);
  }

  /** One server. */
  record Single(RedisServer master) implements Topology {
    @Override
    public RedisConfiguration address(int proxyPort) {
      return new RedisStandaloneConfiguration(RedisServer.HOST, proxyPort);
    }

    @Override
    public List<RedisServer> servers() {
      return List.of(master);
    }
  }
}

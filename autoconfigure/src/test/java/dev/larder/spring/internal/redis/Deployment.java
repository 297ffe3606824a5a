package dev.larder.spring.internal.redis;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import dev.larder.spring.internal.snapshot.SnapshotAutoConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/** One test's Redis and its instances, each behind a proxy of its own. */
final class Deployment implements AfterEachCallback {
  static final String ROOT = "larder:1:{shop}:";
  static final String STREAM = ROOT + "changes";

  /** The timeout is long so that a slow machine is not taken for an outage. */
  static final String[] SETTINGS = {
    "spring.application.name=shop",
    "larder.defaults.ttl=1h",
    "larder.caches.local.cluster=invalidate",
    "larder.caches.shared.cluster=shared",
    "larder.cluster.timeout=20s",
    "larder.cluster.max-staleness=10m",
    "larder.serialization.allowed-packages=" + Deployment.class.getPackageName()
  };

  final RedisServer redis;

  /** Makes the next instance's connection factory from the port to use. */
  IntFunction<RedisConnectionFactory> client =
      port -> lettuce(new RedisStandaloneConfiguration(RedisServer.HOST, port));

  /** Adds to the next instance's beans. */
  Consumer<GenericApplicationContext> beans = context -> {};

  private final List<Instance> instances = new ArrayList<>();

  Deployment(String... redisOptions) {
    redis = new RedisServer(redisOptions);
  }

  static RedisConnectionFactory lettuce(RedisConfiguration address) {
    return new LettuceConnectionFactory(
        address,
        LettuceClientConfiguration.builder()
            .shutdownQuietPeriod(Duration.ZERO)
            .shutdownTimeout(Duration.ofSeconds(5))
            .build());
  }

  /** Starts an instance and waits until it is connected. */
  Instance start(String... settings) {
    Instance instance = launch(settings);
    Eventually.await().until(instance::isConnected);
    return instance;
  }

  Instance launch(String... settings) {
    Proxy network = new Proxy(redis.port);
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    Instance instance = new Instance(context, network);
    instances.add(instance);
    TestPropertyValues.of(SETTINGS).and(settings).applyTo(context);
    context.registerBean(RedisConnectionFactory.class, () -> client.apply(network.port()));
    context.register(Application.class);
    beans.accept(context);
    context.refresh();
    return instance;
  }

  /** Waits until these instances have sent all their changes and applied all the others'. */
  void settle(Instance... these) {
    List<Instance> all = List.of(these);
    Eventually.await()
        .until(
            () -> {
              if (!all.stream().allMatch(one -> one.isConnected() && one.hasSentAll())) {
                return false;
              }
              List<List<Object>> last = redis.call("XREVRANGE", STREAM, "+", "-", "COUNT", "1");
              return !last.isEmpty()
                  && all.stream()
                      .allMatch(
                          one -> last.get(0).get(0).equals(one.position()) && one.hasSentAll())
                  && last.equals(redis.call("XREVRANGE", STREAM, "+", "-", "COUNT", "1"));
            });
  }

  /** Returns the shared cache's entry as Redis holds it, or null. */
  String entry(String keyText) {
    return redis.call("GET", ROOT + "entry:shared:" + keyText);
  }

  /** Waits until a fill, which nobody waits for, has reached Redis. */
  void awaitValue(String keyText) {
    Eventually.await().until(() -> entry(keyText), entry -> entry != null && entry.length() > 32);
  }

  long messages() {
    return redis.call("XLEN", STREAM);
  }

  @Override
  public void afterEach(ExtensionContext test) throws Exception {
    try (redis) {
      for (Instance instance : instances) {
        instance.close();
        instance.network().close();
      }
    }
  }

  @EnableCaching
  @Import(Shop.class)
  @ImportAutoConfiguration({
    LarderAutoConfiguration.class,
    CodecAutoConfiguration.class,
    SnapshotAutoConfiguration.class,
    ClusterAutoConfiguration.class
  })
  static class Application {}
}

package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.CodecAutoConfiguration;
import dev.larder.spring.internal.snapshot.SnapshotAutoConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;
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

/** One test's Redis and its instances, each behind a proxy of its own. */
final class Deployment implements AfterEachCallback, AutoCloseable {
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

  /** The server that is master at first. */
  final RedisServer redis;

  /** The next instance's client. */
  Driver driver = Driver.LETTUCE;

  /** Makes the next instance's address from the port of its proxy. */
  IntFunction<RedisConfiguration> address;

  /** Adds to the next instance's beans. */
  Consumer<GenericApplicationContext> beans = context -> {};

  private final List<AppInstance> instances = new ArrayList<>();

  private final Topology topology;

  Deployment(String... redisOptions) {
    this(new Topology.Single(new RedisServer(redisOptions)));
  }

  Deployment(Topology topology) {
    this.topology = topology;
    redis = topology.master();
    address = topology::address;
  }

  AppInstance start(Driver client, String... settings) {
    driver = client;
    return start(settings);
  }

  /** Starts an instance and waits until it is connected. */
  AppInstance start(String... settings) {
    AppInstance instance = launch(settings);
    Eventually.await().until(instance::isConnected);
    return instance;
  }

  /** Starts an instance that also has the {@link Bookshop}. */
  AppInstance startBookshop(String... settings) {
    Consumer<GenericApplicationContext> usual = beans;
    beans = usual.andThen(context -> context.registerBean(Bookshop.class));
    try {
      return start(
          Stream.concat(Bookshop.SETTINGS.stream(), Stream.of(settings)).toArray(String[]::new));
    } finally {
      beans = usual;
    }
  }

  AppInstance launch(String... settings) {
    Proxy network = new Proxy(redis.port);
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    AppInstance instance = new AppInstance(context, network);
    instances.add(instance);
    TestPropertyValues.of(SETTINGS).and(settings).applyTo(context);
    context.registerBean(
        RedisConnectionFactory.class, () -> driver.connect(address.apply(network.port())));
    context.register(Application.class);
    beans.accept(context);
    context.refresh();
    return instance;
  }

  /** Waits until these instances have sent all their changes and applied all the others'. */
  void settle(AppInstance... these) {
    List<AppInstance> all = List.of(these);
    Eventually.await()
        .until(
            () -> {
              if (!all.stream().allMatch(one -> one.isConnected() && one.hasSentAll())) {
                return false;
              }
              List<List<Object>> last = newestMessage();
              return !last.isEmpty()
                  && all.stream()
                      .allMatch(
                          one -> last.get(0).get(0).equals(one.position()) && one.hasSentAll())
                  && last.equals(newestMessage());
            });
  }

  /** Also waits for a heartbeat of each, which is when an idle instance learns of a rollback. */
  void settleAfterHeartbeats(AppInstance... these) {
    settle(these);
    long since = System.nanoTime();
    Eventually.await().until(() -> Stream.of(these).allMatch(one -> one.isConfirmedSince(since)));
    settle(these);
  }

  private List<List<Object>> newestMessage() {
    return topology.master().call("XREVRANGE", STREAM, "+", "-", "COUNT", "1");
  }

  /** Returns the shared cache's entry as Redis holds it, or null. */
  String entry(String keyText) {
    return topology.master().call("GET", ROOT + "entry:shared:" + keyText);
  }

  /** Waits until a fill, which nobody waits for, has reached Redis. */
  void awaitValue(String keyText) {
    Eventually.await().until(() -> entry(keyText), entry -> entry != null && entry.length() > 32);
  }

  /** Ages an entry, so that Redis keeps it for only this long from now. */
  void keepFor(String keyText, Duration left) {
    String name = ROOT + "entry:shared:" + keyText;
    assertThat(topology.master().<Long>call("PEXPIRE", name, "" + left.toMillis())).isOne();
  }

  /** Waits until the entry's value, which must be ASCII text, is this one. */
  void awaitValue(String keyText, String value) {
    // The codec may mark the last character.
    String start = value.substring(0, value.length() - 1);
    Eventually.await().until(() -> entry(keyText), entry -> entry != null && entry.contains(start));
  }

  long messages() {
    return topology.master().call("XLEN", STREAM);
  }

  @Override
  public void afterEach(ExtensionContext test) {
    close();
  }

  @Override
  public void close() {
    try (topology) {
      for (AppInstance instance : instances) {
        instance.close();
        instance.network().close();
      }
    }
  }

  @EnableCaching
  @Import(Storefront.class)
  @ImportAutoConfiguration({
    LarderAutoConfiguration.class,
    CodecAutoConfiguration.class,
    SnapshotAutoConfiguration.class,
    ClusterAutoConfiguration.class
  })
  static class Application {}
}

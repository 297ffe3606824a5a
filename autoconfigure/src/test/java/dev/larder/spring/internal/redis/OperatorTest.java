package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import dev.larder.spring.CacheTagger;
import dev.larder.spring.internal.actuator.CacheLogAutoConfiguration;
import dev.larder.spring.internal.actuator.LarderEndpointAutoConfiguration;
import dev.larder.spring.internal.actuator.LarderJmxExtension;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.interceptor.SimpleKey;

/** What Actuator says and does about a key that Redis or another instance has. */
class OperatorTest {
  private static final List<Object> KEYS =
      List.of(7L, 8, "nine", new UUID(1, 2), new SimpleKey("acme", 7L), SimpleKey.EMPTY);

  @RegisterExtension final Deployment deployment = new Deployment();

  record Query(String text) {}

  @Test
  void anEvictFromAnInstanceThatLacksTheKeyReachesRedisAndTheOthers() {
    AppInstance holder = start();
    AppInstance operator = start();
    for (String cache : List.of("shared", "local")) {
      KEYS.forEach(key -> holder.cache(cache).put(key, "old"));
      holder.cache(cache).put(77L, "spared");
    }
    deployment.settle(holder, operator);

    for (Object key : KEYS) {
      assertThat(endpoint(operator).evict("shared", key.toString()))
          .isEqualTo(Map.of("removed", 0L, "cluster", "sent", "removedFromRedis", 1L));
      assertThat(endpoint(operator).evict("local", key.toString()))
          .containsEntry("cluster", "sent")
          .containsKeys("keyTypes", "note");
    }

    deployment.settle(holder, operator);
    assertThat(holder.memory("shared").keys()).containsExactly(77L);
    assertThat(holder.memory("local").keys()).containsExactly(77L);
    assertThat(KEYS).allMatch(key -> operator.shared().get(key) == null);
    assertThat(match(holder, "local", "7"))
        .extracting("left.cause", "left.remote")
        .containsExactly("evicted", true);
  }

  @Test
  void aReleasedInstanceFollowsToo() throws Exception {
    AppInstance operator = start();
    try (ReleasedInstance old = new ReleasedInstance(deployment.redis)) {
      for (Object key : KEYS) {
        old.cache("shared").put(key, "old");
        Eventually.await()
            .until(
                () ->
                    !"none"
                        .equals(endpoint(operator).explain("shared", key.toString()).get("redis")));

        assertThat(endpoint(operator).evict("shared", key.toString()))
            .containsEntry("cluster", "sent");

        Eventually.await().until(() -> old.cache("shared").get(key) == null);
      }
    }
  }

  @Test
  void neverClaimsToHaveReachedAKeyThatItCannotName() {
    AppInstance holder = start();
    AppInstance operator = start();
    Query key = new Query("tea");
    holder.shared().put(key, "old");
    deployment.settle(holder, operator);
    String id = (String) match(holder, "shared", key.toString()).get("id");

    assertThat(endpoint(operator).explain("shared", key.toString()))
        .containsEntry("redis", "unknown");
    assertThat(endpoint(operator).evict("shared", key.toString()))
        .containsEntry("cluster", "unsure");
    assertThat(endpoint(operator).evict("shared", id)).containsEntry("cluster", "not-sent");
    assertThat(endpoint(holder).evict("shared", id))
        .isEqualTo(Map.of("removed", 1L, "cluster", "sent", "removedFromRedis", 1L));
  }

  @Test
  void aGuessAtAHiddenKeyGetsTheSameAnswersRightOrWrong() {
    AppInstance instance = start("management.endpoint.larder.show-keys=never");
    instance.shared().put("right", "value");
    deployment.settle(instance);
    LarderJmxExtension endpoint = endpoint(instance);

    assertThat(endpoint.explain("shared", "right")).isEqualTo(endpoint.explain("shared", "wrong"));
    assertThat(endpoint.evict("shared", "right"))
        .isEqualTo(endpoint.evict("shared", "wrong"))
        .containsEntry("cluster", "not-sent");
    assertThat(deployment.entry("s=right")).isNotNull();
  }

  @Test
  void whileRedisIsAwayChangesAreOnlyQueued() {
    deployment.beans =
        context -> context.registerBean(CacheTagger.class, () -> cache -> List.of("acme"));
    AppInstance instance = start();
    LarderJmxExtension endpoint = endpoint(instance);
    assertThat(endpoint.evictTag("", "acme")).containsEntry("cluster", "sent");
    assertThat(endpoint.evictTag("", "#0123456789abcdef")).containsEntry("cluster", "not-sent");
    assertThat(endpoint.clear("shared")).containsEntry("cluster", "sent");
    instance.cache("plain").put(1, "one");
    instance.cutOff();

    assertThat(endpoint.explain("shared", "1")).containsEntry("redis", "unknown");
    assertThat(
            List.of(
                endpoint.evict("shared", "1"),
                endpoint.evictTag("shared", "acme"),
                endpoint.clear("local")))
        .allSatisfy(
            answer -> assertThat(answer).containsEntry("cluster", "queued").containsKey("note"));
    assertThat(endpoint.clear("plain")).isEqualTo(Map.of("removed", 1L));
    instance.network().mend();
  }

  @Test
  void explainsTheCopyInRedisAndLeavesNoTraceThere() {
    String stale = "larder.caches.shared.stale-if-error=1h";
    AppInstance writer = start(stale);
    AppInstance reader = start(stale);
    writer.shared().put(7L, "seven");
    deployment.settle(writer, reader);
    deployment.keepFor("l=7", Duration.ofMinutes(70));
    long keys = deployment.redis.<Long>call("DBSIZE");

    assertThat(match(reader, "shared", "7"))
        .containsEntry("type", "java.lang.Long")
        .containsEntry("present", false)
        .containsEntry("redis", "fresh");
    assertThat(endpoint(reader).explain("shared", "8")).containsEntry("redis", "none");
    assertThat(deployment.redis.<Long>call("DBSIZE")).isEqualTo(keys);

    reader.shared().get(7L);
    Map<String, Object> copy = match(reader, "shared", "7");
    assertThat(copy).containsEntry("origin", "redis");
    assertThat(Duration.parse((String) copy.get("age")))
        .isBetween(Duration.ofMinutes(49), Duration.ofHours(1));
  }

  @Test
  void aRestoredEntrySaysSo(@TempDir Path folder) {
    String[] saved = {"larder.snapshot.directory=" + folder, "larder.caches.saved.persistent=true"};
    try (AppInstance first = start(saved)) {
      first.cache("saved").put(1, "one");
    }

    try (AppInstance second = start(saved)) {
      assertThat(match(second, "saved", "1"))
          .containsEntry("origin", "snapshot")
          .doesNotContainKey("age")
          .extractingByKey("ageAtLeast")
          .isNotIn(null, "PT0S");
    }
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void theLogTellsOfAnotherInstancesChange(CapturedOutput output) {
    AppInstance writer = start();
    start();
    LoggingSystem logging = LoggingSystem.get(getClass().getClassLoader());
    logging.setLogLevel("dev.larder.cache.local", LogLevel.DEBUG);
    try {
      writer.local().evict(7);

      Eventually.await().until(() -> output.getAll().contains("another instance changed '7'"));
    } finally {
      logging.setLogLevel("dev.larder.cache.local", null);
    }
  }

  private AppInstance start(String... settings) {
    var usual = deployment.beans;
    deployment.beans = usual.andThen(context -> context.registerBean(Actuator.class));
    Stream<String> exposed =
        Stream.of(
            "spring.jmx.enabled=true",
            "management.endpoints.jmx.exposure.include=larder",
            "management.endpoint.larder.show-keys=always");
    AppInstance instance =
        deployment.start(Stream.concat(exposed, Stream.of(settings)).toArray(String[]::new));
    deployment.beans = usual;
    return instance;
  }

  private static LarderJmxExtension endpoint(AppInstance instance) {
    return instance.context().getBean(LarderJmxExtension.class);
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Object> match(AppInstance instance, String cache, String key) {
    Object matches = endpoint(instance).explain(cache, key).get("matches");
    assertThat(matches).asInstanceOf(LIST).hasSize(1);
    return ((List<Map<String, Object>>) matches).get(0);
  }

  @ImportAutoConfiguration({LarderEndpointAutoConfiguration.class, CacheLogAutoConfiguration.class})
  static class Actuator {}
}

package dev.larder.spring.released;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.Larder;
import dev.larder.spring.LarderCache;
import dev.larder.spring.internal.redis.RedisServer;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.cache.Cache;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Joins a Redis that a release has written to. The fixtures are the commands that put its data
 * back, one on a line, with each word URL-encoded.
 */
class ReleasedRedisTest {
  private static final String CONTENTS = "redis-contents.txt";
  private static final String EVICTION = "redis-eviction.txt";
  private static final String PREFIX = "larder:1:{library}:";
  private static final String STREAM = PREFIX + "changes";
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @ParameterizedTest
  @MethodSource(Fixtures.RELEASES)
  void itsEntriesAreServedAndItsEvictionIsFollowed(Path release) throws IOException {
    try (RedisServer redis = new RedisServer()) {
      replay(release.resolve(CONTENTS), redis);
      try (ConfigurableApplicationContext context = start(redis)) {
        Cache books = Library.cache(context, "books");
        Larder<Object, Object> memory = ((LarderCache) books).getNativeCache();
        await().atMost(PATIENCE).untilAsserted(() -> assertServesAll(books, memory));

        replay(release.resolve(EVICTION), redis);

        await().atMost(PATIENCE).until(() -> !memory.containsKey(Library.EMMA));
        // A message that could not be understood would have cleared the others as well.
        assertThat(memory.size()).isEqualTo(Library.entries().size() - 1);
      }
    }
  }

  private static void assertServesAll(Cache books, Larder<Object, Object> memory) {
    Library.entries()
        .forEach(
            (key, value) ->
                assertThat(books.get(key))
                    .as("%s", key)
                    .isNotNull()
                    .returns(value, Cache.ValueWrapper::get));
    assertThat(memory.size()).isEqualTo(Library.entries().size());
  }

  static void record(Path release) throws IOException {
    try (RedisServer redis = new RedisServer();
        ConfigurableApplicationContext context = start(redis)) {
      Cache books = Library.cache(context, "books");
      await().until(() -> messages(redis).size() == 1);
      Library.entries().forEach(books::put);
      int sent = 1 + Library.entries().size();
      await().until(() -> messages(redis).size() == sent);
      List<String> commands = messages(redis);
      String generations = PREFIX + "generations";
      commands.add(line(List.of("HSET", generations), redis.call("HGETALL", generations)));
      for (String key : new TreeSet<>(redis.<List<String>>call("KEYS", PREFIX + "entry:*"))) {
        commands.add(line(List.of("SET", key, redis.call("GET", key)), List.of("EX", "3600")));
      }
      Files.write(release.resolve(CONTENTS), commands);

      books.evict(Library.EMMA);
      await().until(() -> messages(redis).size() == sent + 1);
      Files.write(release.resolve(EVICTION), List.of(messages(redis).get(sent)));
    }
  }

  @SuppressWarnings("unchecked")
  private static List<String> messages(RedisServer redis) {
    List<String> commands = new ArrayList<>();
    for (List<?> message : redis.<List<List<?>>>call("XRANGE", STREAM, "-", "+")) {
      String id = (String) message.get(0);
      commands.add(line(List.of("XADD", STREAM, id), (List<String>) message.get(1)));
    }
    return commands;
  }

  private static String line(List<String> command, List<String> arguments) {
    return Stream.concat(command.stream(), arguments.stream())
        .map(word -> URLEncoder.encode(word, ISO_8859_1))
        .collect(joining(" "));
  }

  private static void replay(Path commands, RedisServer redis) throws IOException {
    for (String line : Files.readAllLines(commands)) {
      Stream<String> words = Stream.of(line.split(" ", -1));
      redis.call(words.map(word -> URLDecoder.decode(word, ISO_8859_1)).toArray(String[]::new));
    }
  }

  private static ConfigurableApplicationContext start(RedisServer redis) {
    return Library.application(
            "redis.port=" + redis.port,
            "larder.cluster.timeout=20s",
            "larder.caches.books.cluster=shared",
            "larder.caches.books.ttl=1h")
        .run();
  }
}

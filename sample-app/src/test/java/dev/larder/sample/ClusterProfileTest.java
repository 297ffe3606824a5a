package dev.larder.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.simple.JdbcClient;

class ClusterProfileTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  @Test
  void twoInstancesShareLoadsFollowChangesAndOutliveRedis(@TempDir Path directory)
      throws Exception {
    try (LocalRedis redis = new LocalRedis();
        Instance left = redis.join(directory, "left");
        Instance right = redis.join(directory, "right")) {
      await().atMost(PATIENCE).until(() -> isConnected(left) && isConnected(right));

      // Changed behind the caches' backs, so the old title can only come from Redis.
      left.retitle(1, "Through Redis");
      left.context.getBean(JdbcClient.class).sql("UPDATE book SET title='' WHERE id=1").update();
      await().atMost(PATIENCE).until(() -> right.get("/books/1").body().contains("Through Redis"));

      assertThat(right.get("/books/2/citation").body()).contains("Frankenstein");
      left.retitle(2, "Revised");
      await()
          .atMost(PATIENCE)
          .until(() -> right.get("/books/2/citation").body().contains("Revised"));

      redis.stop();
      await().atMost(PATIENCE).until(() -> !isConnected(right));
      assertThat(right.json("/books/3", "$.title")).isEqualTo("Moby-Dick");
      assertThat(right.json("/actuator/health", "$.status")).isEqualTo("UP");
    }
  }

  private static boolean isConnected(Instance app) {
    return (boolean)
        app.json("/actuator/health/larder", "$.details.caches.books.cluster.connected");
  }
}

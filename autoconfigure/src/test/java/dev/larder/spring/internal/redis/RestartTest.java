package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A persistent, clustered cache that was down while another instance changed a key. */
class RestartTest {
  @RegisterExtension final Deployment deployment = new Deployment();

  private String[] persistent;

  @BeforeEach
  void saveAndMissAChange(@TempDir Path directory) {
    persistent =
        new String[] {
          "larder.caches.local.persistent=true", "larder.snapshot.directory=" + directory
        };
    AppInstance other = deployment.start();
    try (AppInstance first = deployment.start(persistent)) {
      first.shop().local("changed", () -> "old");
      first.shop().local("loaded", () -> "v");
      first.local().put("put", "v");
    }
    other.local().evict("changed");
    deployment.settle(other);
    for (int i = 0; i < Session.READ_COUNT + 1; i++) {
      other.shared().evict(i);
    }
    other.shared().evict("loaded");
    deployment.settle(other);
  }

  @Test
  void catchesUpBeforeItServes() {
    assertThat(deployment.launch(persistent).memory("local").keys())
        .containsExactlyInAnyOrder("loaded", "put");
  }

  @Test
  void startsColdIfTheStreamNoLongerReachesBack() {
    deployment.redis.call("XTRIM", Deployment.STREAM, "MAXLEN", "1");

    assertThat(deployment.launch(persistent).memory("local").keys()).isEmpty();
  }

  @Test
  void startsColdIfRedisIsAway() {
    deployment.redis.kill();

    assertThat(deployment.launch(persistent).memory("local").keys()).isEmpty();
  }

  @Test
  void startsColdFromASnapshotOfBeforeItWasClustered() {
    try (AppInstance alone =
        deployment.launch(persistent[0], persistent[1], "larder.caches.local.cluster=none")) {
      alone.local().put("k", "v");
    }

    assertThat(deployment.launch(persistent).memory("local").keys()).isEmpty();
  }
}

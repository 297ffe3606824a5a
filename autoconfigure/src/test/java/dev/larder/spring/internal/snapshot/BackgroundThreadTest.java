package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class BackgroundThreadTest {

  @Test
  void anErrorEndsNeitherTheScheduleNorAWaitAndIsToldOnce(CapturedOutput log) {
    AtomicInteger runs = new AtomicInteger();
    Runnable failing =
        () -> {
          runs.incrementAndGet();
          throw new OutOfMemoryError();
        };

    try (var thread = new BackgroundThread("failing", Duration.ofMillis(1), failing)) {
      thread.await(failing);
      await().until(() -> runs.get() > 5);
    }

    assertThat(log.getAll()).containsOnlyOnce("failing goes on after OutOfMemoryError");
  }
}

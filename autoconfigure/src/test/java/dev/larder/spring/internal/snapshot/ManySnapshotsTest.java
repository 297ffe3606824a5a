package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.util.FileSystemUtils;

/** Counts work as calls to the file system, plus the names that its listings return. */
class ManySnapshotsTest extends SnapshotScenario {
  private final AtomicLong work = new AtomicLong();

  @Test
  void tenTimesTheCachesTakeTenTimesTheWork() throws IOException {
    HookedVolume counting =
        new HookedVolume() {
          @Override
          List<String> list(Path directory) throws IOException {
            List<String> names = super.list(directory);
            work.addAndGet(names.size());
            return names;
          }
        };
    counting.hook = (step, file) -> work.incrementAndGet();
    volume = counting;

    Map<String, Long> few = measure(200);
    Map<String, Long> many = measure(2000);

    few.forEach((job, amount) -> assertThat(many.get(job)).as(job).isLessThan(13 * amount));
    assertThat(many.get("idle round")).isLessThan(5 * 2000);
    assertThat(many.get("idle look")).isEqualTo(few.get("idle look"));
  }

  private Map<String, Long> measure(int caches) throws IOException {
    FileSystemUtils.deleteRecursively(directory);
    Map<String, Long> amounts = new LinkedHashMap<>();
    AppRun first = start();
    IntStream.range(0, caches).forEach(i -> first.cache("c" + i).put("key", "value"));
    amounts.put("save", workOf(caches, "save", first::save));
    amounts.put("idle round", workOf(caches, "idle round", first.snapshots::saveChanged));
    first.watch();
    advance(Duration.ofMinutes(1));
    first.watch();
    amounts.put("idle look", workOf(caches, "idle look", first::watch));
    first.close();

    AppRun second = start();
    Runnable restore =
        () ->
            IntStream.range(0, caches)
                .forEach(i -> assertThat(second.cache("c" + i).size()).isOne());
    amounts.put("restore", workOf(caches, "restore", restore));
    second.close();
    return amounts;
  }

  /** Prints the processor time too, which is for people to read and asserts nothing. */
  private long workOf(int caches, String name, Runnable job) {
    var system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    long start = system.getProcessCpuTime();
    work.set(0);
    job.run();
    long millis = (system.getProcessCpuTime() - start) / 1_000_000;
    System.out.printf("%d caches, %s: %s steps, %d ms of CPU%n", caches, name, work, millis);
    return work.get();
  }
}

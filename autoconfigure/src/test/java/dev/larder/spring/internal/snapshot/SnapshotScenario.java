package dev.larder.spring.internal.snapshot;

import dev.larder.snapshot.Codec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A directory and a fake clock, on which a test starts one {@link AppRun} after another. */
abstract class SnapshotScenario {
  @TempDir Path directory;
  final HookedCodec text = new HookedCodec();
  Codec codec = text;
  RemoteChanges remoteChanges;
  String tagScheme = "";

  /** The volume as the next instance to start will see it. */
  Volume volume = new Volume();

  private final List<AppRun> started = new ArrayList<>();
  private final AtomicLong ticker = new AtomicLong();
  private volatile Instant now = Instant.parse("2030-01-01T00:00:00Z");

  final Clock clock =
      new Clock() {
        @Override
        public Instant instant() {
          return now;
        }

        @Override
        public ZoneId getZone() {
          return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
          throw new UnsupportedOperationException();
        }
      };

  /** Starts an instance, which has restored the cache {@code books} when this returns. */
  AppRun start(String... properties) {
    AppRun instance = startWithoutCaches(properties);
    instance.books();
    return instance;
  }

  AppRun startWithoutCaches(String... properties) {
    Host host = new Host(volume, clock, ticker::get, Duration.ofDays(1));
    AppRun instance = new AppRun(directory, host, codec, remoteChanges, properties);
    instance.tagScheme = tagScheme;
    started.add(instance);
    return instance;
  }

  /** Leaves a snapshot of these keys, and returns an instance that has restored it. */
  AppRun startWarm(Object... keys) {
    start().put(keys).stop();
    return start();
  }

  /** Kills the instance, and returns the keys with which the next one starts. */
  List<Object> keysAfterKilling(AppRun instance) {
    instance.close();
    try (AppRun next = start()) {
      return next.books().keys();
    }
  }

  void setClock(Instant time) {
    now = time;
  }

  void advanceMinutes(long minutes) {
    advance(Duration.ofMinutes(minutes));
  }

  /** A negative time sets the clock back, which a ticker never goes. */
  void advance(Duration time) {
    now = now.plus(time);
    ticker.addAndGet(Math.max(0, time.toNanos()));
  }

  Path snapshot() {
    return directory.resolve("books.snapshot");
  }

  List<Path> files(String suffix) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }

  @AfterEach
  void closeInstances() {
    started.forEach(AppRun::close);
  }
}

package dev.larder.spring.internal.snapshot;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Larder;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two JVMs on one directory cache one database, and are killed and replaced at random. {@code
 * -Dkills=500} makes it thorough.
 */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "It cannot delete a file that is mapped")
class OverlappingKillTest {
  private static final int KILLS = Integer.getInteger("kills", 4);
  private static final int KEYS = 2000;
  private static final List<String> CACHES = List.of("books", "cleared");

  @TempDir Path directory;
  @TempDir Path elsewhere;
  private final SecondJvm[] writers = new SecondJvm[2];
  private int checked;
  private int changedBefore;
  private int warm;

  @Test
  void noKillOfEitherBringsBackAValueThatEitherHasChanged() throws Exception {
    Path file = elsewhere.resolve("rows");
    MappedRows rows = new MappedRows(file);
    Random random = new Random(Long.getLong("seed", 1));
    for (int round = 0; round < KILLS; round++) {
      for (int half = 0; half < 2; half++) {
        if (writers[half] == null) {
          writers[half] =
              new SecondJvm(SecondJvm.command(HalfWriter.class, directory, file, half, round));
          assertThat(writers[half].next()).isEqualTo("running");
        }
      }
      Thread.sleep(50 + random.nextInt(900));
      kill(random.nextInt(2));
      if (round == KILLS - 1 || random.nextInt(8) == 0) {
        killBoth();
      }
      checkARestore(rows);
    }
    System.out.printf(
        "%d rounds, %d warm starts, %d values checked, %d of keys that had changed%n",
        KILLS, warm, checked, changedBefore);
    assertThat(warm).isGreaterThan(KILLS / 4);
  }

  /** Restores as a third process, while the survivor, if there is one, goes on saving. */
  private void checkARestore(MappedRows rows) {
    long[] settled = IntStream.range(0, 2 * KEYS).mapToLong(rows::settled).toArray();
    try (AppRun next = new AppRun(directory, Host.system(), new HookedCodec(), null)) {
      for (int row = 0; row < 2 * KEYS; row++) {
        if (cacheOf(next, row).peek("row" + row) instanceof String value) {
          assertThat(Long.parseLong(value)).as("row %d", row).isGreaterThanOrEqualTo(settled[row]);
          checked++;
          changedBefore += settled[row] > 0 ? 1 : 0;
        }
      }
      warm += next.books().size() > 0 ? 1 : 0;
      for (String cache : CACHES) {
        assertThat(next.snapshots.status(next.managed(cache))).containsEntry("failures", 0L);
      }
    }
  }

  private static Larder<Object, Object> cacheOf(AppRun run, int row) {
    return run.cache(CACHES.get(row / KEYS));
  }

  private void kill(int half) {
    if (writers[half] != null) {
      boolean wasAlive = writers[half].isAlive();
      writers[half].close();
      writers[half] = null;
      assertThat(wasAlive).as("It had not failed by itself").isTrue();
    }
  }

  @AfterEach
  void killBoth() {
    try {
      kill(0);
    } finally {
      kill(1);
    }
  }

  /** A database in shared memory, which no kill sets back. A row's value is its version. */
  private static final class MappedRows {
    private static final VarHandle LONGS =
        MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());

    private final ByteBuffer memory;

    MappedRows(Path file) throws IOException {
      try (FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE)) {
        memory = channel.map(FileChannel.MapMode.READ_WRITE, 0, 2 * KEYS * 16);
      }
    }

    String read(int row) {
      return Long.toString((long) LONGS.getVolatile(memory, row * 16));
    }

    /** Returns the last version of which the cache was told in a call that has returned. */
    long settled(int row) {
      return (long) LONGS.getVolatile(memory, row * 16 + 8);
    }

    void update(int row, Runnable tellTheCache) {
      long version = (long) LONGS.getAndAdd(memory, row * 16, 1L) + 1;
      tellTheCache.run();
      LONGS.setVolatile(memory, row * 16 + 8, version);
    }
  }

  /** Reads every row, and changes the odd or the even ones: two writers of a row would race. */
  static final class HalfWriter {
    /** Its time runs so much faster, so that logs are deleted, and missed, within one round. */
    private static final int HASTE = 40;

    public static void main(String[] args) throws IOException {
      Host host =
          new Host(
              new Volume(),
              Clock.systemUTC(),
              () -> System.nanoTime() * HASTE,
              Duration.ofMillis(50));
      AppRun run =
          new AppRun(Path.of(args[0]), host, new HookedCodec(), null, "snapshot.interval=20ms");
      MappedRows rows = new MappedRows(Path.of(args[1]));
      int half = Integer.parseInt(args[2]);
      Random random = new Random(2 * Long.parseLong(args[3]) + half);
      IntStream.range(0, 2 * KEYS).forEach(row -> load(run, rows, row));
      run.save();
      System.out.println("> running");
      ProcessHandle parent = ProcessHandle.current().parent().orElseThrow();
      while (parent.isAlive()) {
        random.ints(8, 0, 2 * KEYS).forEach(row -> load(run, rows, row));
        int row = 2 * random.nextInt(KEYS) + half;
        Larder<Object, Object> cache = cacheOf(run, row);
        if (row >= KEYS && random.nextInt(500) == 0) {
          rows.update(row, cache::clear);
        } else if (random.nextBoolean()) {
          rows.update(row, () -> cache.remove("row" + row));
        } else {
          rows.update(row, () -> cache.put("row" + row, rows.read(row)));
        }
        LockSupport.parkNanos(2_000_000);
      }
    }

    private static void load(AppRun run, MappedRows rows, int row) {
      cacheOf(run, row).get("row" + row, key -> rows.read(row));
    }
  }
}

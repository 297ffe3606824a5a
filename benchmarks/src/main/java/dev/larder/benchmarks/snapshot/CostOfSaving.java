package dev.larder.benchmarks.snapshot;

import static dev.larder.benchmarks.snapshot.SaveAndRestore.check;
import static dev.larder.benchmarks.snapshot.SaveAndRestore.fill;
import static dev.larder.benchmarks.snapshot.SaveAndRestore.millisSince;
import static dev.larder.benchmarks.snapshot.SaveAndRestore.settle;
import static dev.larder.benchmarks.snapshot.SaveAndRestore.spread;

import dev.larder.Larder;
import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.codec.CodecProvider;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.springframework.util.FileSystemUtils;

/**
 * Measures what a save costs the application: the heap that it keeps alive, and the longest {@code
 * put} of a writer that runs beside it, garbage collections included. Give it {@code -Xms2g
 * -Xmx2g}.
 */
public final class CostOfSaving {

  private static final int ROUNDS = 5;
  private static final long WRITER_PACE_NANOS = 20_000;

  private CostOfSaving() {}

  public static void main(String[] args) throws IOException {
    Path directory = Files.createTempDirectory("larder-snapshot-benchmark");
    try {
      pauses(directory, 100_000);
      for (int entries : new int[] {100_000, 1_000_000}) {
        System.out.printf("%n%,d entries%n", entries);
        System.out.printf(
            "extra heap while saving: %.1f bytes an entry%n", extraHeap(directory, entries));
        System.out.println(pauses(directory, entries));
      }
    } finally {
      FileSystemUtils.deleteRecursively(directory);
    }
  }

  private static double extraHeap(Path directory, int entries) throws IOException {
    FileSystemUtils.deleteRecursively(directory);
    HeapProbe probe = new HeapProbe(entries / 4);
    try (Application application = new Application(directory, entries, probe)) {
      fill(application.books(), entries);
      long before = liveHeap();
      probe.armed = true;
      application.save();
      probe.armed = false;
      check(probe.values == entries);
      return (probe.peak - before) / (double) entries;
    }
  }

  private static String pauses(Path directory, int entries) throws IOException {
    double[] saving = new double[ROUNDS];
    double[] idle = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      FileSystemUtils.deleteRecursively(directory);
      try (Application application = new Application(directory, entries, null)) {
        Larder<Long, Book> books = application.books();
        fill(books, entries);
        settle();
        idle[round] = longestPut(books, () -> LockSupport.parkNanos(entries * 500L));
        settle();
        saving[round] = longestPut(books, application::save);
      }
    }
    return "longest put in ms, median (least to most): during a save %s, without one %s"
        .formatted(spread(saving), spread(idle));
  }

  private static double longestPut(Larder<Long, Book> books, Runnable meanwhile) {
    long size = books.size();
    double longest = 0;
    CompletableFuture<Void> running =
        CompletableFuture.runAsync(meanwhile, task -> new Thread(task).start());
    for (long id = 0; !running.isDone(); id = (id + 7919) % size) {
      Book book = Book.of(id);
      long start = System.nanoTime();
      books.put(id, book);
      longest = Math.max(longest, millisSince(start));
      LockSupport.parkNanos(WRITER_PACE_NANOS);
    }
    running.join();
    return longest;
  }

  private static long liveHeap() {
    settle();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  /** The default codec, which stops the save now and then to take the live heap. */
  private static final class HeapProbe implements Codec {

    private final Codec codec =
        CodecProvider.standard(Book.class.getClassLoader(), List.of(Book.class.getPackageName()))
            .get();
    private final int every;
    boolean armed;
    int values;
    long peak;

    HeapProbe(int every) {
      this.every = every;
    }

    @Override
    public String name() {
      return codec.name();
    }

    @Override
    public String version() {
      return codec.version();
    }

    @Override
    public byte[] encode(Object object) throws Exception {
      if (armed && object instanceof Book && ++values % every == 0) {
        peak = Math.max(peak, liveHeap());
      }
      return codec.encode(object);
    }

    @Override
    public Object decode(byte[] bytes) throws Exception {
      return codec.decode(bytes);
    }
  }
}

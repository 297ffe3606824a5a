package dev.larder.benchmarks.budget;

import static dev.larder.benchmarks.budget.Workload.loop;
import static dev.larder.benchmarks.budget.Workload.pause;
import static dev.larder.benchmarks.budget.Workload.scan;
import static dev.larder.benchmarks.budget.Workload.then;
import static dev.larder.benchmarks.budget.Workload.uniform;
import static dev.larder.benchmarks.budget.Workload.zipf;

import dev.larder.benchmarks.traces.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The traffic of several caches over ten minutes, and the bytes that they have among them. */
record Mix(String name, long budget, List<Workload> caches) {
  static final int SECONDS = 600;

  private static final long MB = 1 << 20;

  /** Of the two long traces, this many requests are used. */
  private static final int ORM_REQUESTS = 400_000;

  static List<Mix> all(Path traces) throws IOException {
    Workload web07 = new Workload(Trace.WEB07.read(traces), 4_000, 20_000);
    Workload web12 = new Workload(Trace.WEB12.read(traces), 1_000, 5_000);
    int[] busyKeys = Arrays.copyOf(Trace.ORM_BUSY.read(traces), ORM_REQUESTS);
    int[] nightKeys = Arrays.copyOf(Trace.ORM_NIGHT.read(traces), ORM_REQUESTS);
    Workload busy = new Workload(busyKeys, 500, 1_000);
    Workload night = new Workload(nightKeys, 2_000, 2_000);
    return List.of(
        new Mix("Four traces", 4 * MB, List.of(web07, web12, busy, night)),
        new Mix("Four traces, more room", 24 * MB, List.of(web07, web12, busy, night)),
        new Mix(
            "Two traces and a scan",
            8 * MB,
            List.of(web12, busy, new Workload(scan(100_000), 5_000, 200))),
        new Mix(
            "Zipf, unequal sizes and costs",
            16 * MB,
            List.of(
                new Workload(zipf(300_000, 50_000), 300, 10_000),
                new Workload(zipf(300_000, 20_000), 8_000, 1_000),
                new Workload(zipf(100_000, 10_000), 2_000, 50_000),
                new Workload(uniform(100_000, 20_000), 1_000, 100))),
        new Mix(
            "A loop that needs 70%",
            16 * MB, List.of(new Workload(loop(600_000, 11_700), 1_000, 2_000), web12, busy)),
        new Mix(
            "A loop that cannot fit",
            8 * MB,
            List.of(new Workload(loop(100_000, 10_000), 1_000, 1_000), web07, busy)),
        new Mix("Forty small caches", 2 * MB, IntStream.range(0, 40).mapToObj(Mix::small).toList()),
        new Mix(
            "Shift: day to night",
            8 * MB,
            List.of(
                new Workload(then(busyKeys, pause(ORM_REQUESTS)), 2_000, 2_000),
                new Workload(then(pause(ORM_REQUESTS), nightKeys), 2_000, 2_000),
                web12)),
        new Mix(
            "Shift: a hot set and a scan swap",
            16 * MB,
            List.of(
                new Workload(then(uniform(300_000, 12_000), scan(300_000)), 1_000, 5_000),
                new Workload(then(scan(300_000), uniform(300_000, 6_000)), 2_000, 5_000),
                web12)));
  }

  private static Workload small(int i) {
    int[] keys = zipf(5_000 + 3_000 * (i % 7), 100 + 37 * i);
    return new Workload(keys, 200 << (i % 4), 500 << (i % 5));
  }
}

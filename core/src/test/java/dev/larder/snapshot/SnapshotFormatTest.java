package dev.larder.snapshot;

import static dev.larder.snapshot.SnapshotEntry.NEVER;
import static dev.larder.snapshot.SnapshotFuzzer.HEADER;
import static dev.larder.snapshot.SnapshotFuzzer.MARKER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.larder.listpack.Listpack;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapshotFormatTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  @Test
  void theManualsExampleIsWhatIsWrittenAndRead() throws IOException {
    Instant savedAt = Instant.parse("2026-01-01T00:00:00Z");
    SnapshotHeader header =
        new SnapshotHeader("books", savedAt, "lfu", "text", "1", "v2", Map.of("ttl", "600000"));
    long deadline = savedAt.plusSeconds(60).toEpochMilli();
    List<SnapshotEntry> entries =
        List.of(
            new SnapshotEntry(bytes("a"), bytes("Book:Emma"), deadline, NEVER, 3),
            new SnapshotEntry(bytes("b"), bytes("Book:Odes")).withTags(List.of("keats")),
            new SnapshotEntry(bytes("42"), null).withTags(List.of("keats")));

    SnapshotWriter writer = new SnapshotWriter(out, header, MARKER);
    writer.write(entries.get(0), new int[0], new int[] {0, 4});
    writer.write(entries.get(1), new int[0], new int[] {0, 4});
    writer.write(entries.get(2));
    writer.finish();

    String page = Files.readString(Path.of("../docs/reference/snapshot-format.md"));
    String example = page.split("```hex")[1].split("```")[0];
    String hex = example.lines().map(l -> l.split("#", -1)[0]).collect(Collectors.joining());
    assertThat(HexFormat.of().formatHex(out.toByteArray())).isEqualTo(hex.replace(" ", ""));
    assertReadsBack(header, entries);
  }

  @Test
  void entriesOfEveryShapeComeBackInOrderAcrossBlocks() throws IOException {
    Random random = new Random(1);
    List<SnapshotEntry> entries = new ArrayList<>();
    for (int i = 0; i < 5000; i++) {
      byte[] value = new byte[i == 77 ? 200_000 : random.nextInt(100)];
      random.nextBytes(value);
      entries.add(
          new SnapshotEntry(
              bytes((i % 2 == 0 ? "" : "0") + i),
              random.nextInt(5) == 0 ? null : value,
              random.nextBoolean() ? NEVER : random.nextLong() >> 2,
              random.nextBoolean() ? NEVER : random.nextInt(),
              random.nextInt(3)));
    }
    SnapshotHeader header =
        new SnapshotHeader("书/7", Instant.now(), "new", "", "007", "12", Map.of("a", "", "1", "2"));

    write(header, entries);

    assertReadsBack(header, entries);
  }

  @Test
  void anEmptySnapshotIsWhole() throws IOException {
    write(HEADER, List.of());

    assertReadsBack(HEADER, List.of());
  }

  @Test
  void bothDirectionsStream() throws IOException {
    SnapshotWriter writer = new SnapshotWriter(out, HEADER);
    for (int i = 0; i < 1000; i++) {
      writer.write(new SnapshotEntry(bytes("k"), new byte[1000]));
    }
    assertThat(out.size()).isGreaterThan(900_000);

    ByteArrayInputStream in = new ByteArrayInputStream(out.toByteArray());
    assertThat(new SnapshotReader(in).next()).isNotNull();
    assertThat(in.available()).isGreaterThan(800_000);
  }

  @ParameterizedTest
  @CsvSource({"1, 16, 64", "2, 128, 512"})
  void fieldsAndBlocksOfALaterReleaseArePassedOver(int version, int bit, int higherBit)
      throws IOException {
    new SnapshotWriter(out, HEADER, MARKER);
    Listpack block =
        new Listpack().append(1 | bit | higherBit).append(bytes("a")).append(bytes("b"));
    block.append(5).append(bytes("more")).append(0).append(bytes("c"));
    Block.write(out, MARKER, (byte) 'X', 1, bytes("anything"));
    Block.write(out, MARKER, Block.ENTRIES, 2, block.toByteArray());
    Block.write(out, MARKER, Block.END, 3, new Listpack().append(2).append(9).toByteArray());
    byte[] file = out.toByteArray();
    file[8] = (byte) version;
    out.reset();
    out.write(file);

    assertReadsBack(
        HEADER,
        List.of(new SnapshotEntry(bytes("a"), bytes("b")), new SnapshotEntry(bytes("c"), null)));
  }

  @Test
  void refusesWhatCouldNotBeReadBack() throws IOException {
    byte[] half = new byte[SnapshotEntry.MAX_BYTES / 2 + 1];
    SnapshotWriter writer = new SnapshotWriter(out, HEADER);
    writer.finish();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> new SnapshotEntry(half, half))
        .withMessageContaining("67108864");
    assertThatIllegalStateException().isThrownBy(() -> writer.write(new SnapshotEntry(half, null)));
  }

  private void write(SnapshotHeader header, List<SnapshotEntry> entries) throws IOException {
    SnapshotWriter writer = new SnapshotWriter(out, header, MARKER);
    for (SnapshotEntry entry : entries) {
      writer.write(entry);
    }
    writer.finish();
  }

  private void assertReadsBack(SnapshotHeader header, List<SnapshotEntry> entries)
      throws IOException {
    SnapshotReader reader = new SnapshotReader(new ByteArrayInputStream(out.toByteArray()));
    assertThat(reader.header()).isEqualTo(header);
    for (SnapshotEntry expected : entries) {
      assertThat(describe(reader.next())).isEqualTo(describe(expected));
    }
    assertThat(reader.next()).isNull();
    assertThat(reader.damage()).isNull();
  }

  static List<Object> describe(SnapshotEntry entry) {
    return List.of(
        HexFormat.of().formatHex(entry.key()),
        entry.value() == null ? "null" : HexFormat.of().formatHex(entry.value()),
        entry.ttlDeadline(),
        entry.idleDeadline(),
        entry.frequency(),
        String.valueOf(entry.tags()));
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  @Test
  void anEntryKeepsItsDeadlinesAndFrequencyApart() {
    SnapshotEntry entry = new SnapshotEntry(new byte[1], null, 1, 2, 3);

    assertThat(entry.ttlDeadline()).isEqualTo(1);
    assertThat(entry.idleDeadline()).isEqualTo(2);
    assertThat(entry.frequency()).isEqualTo(3);
  }

  @Test
  void finishingFlushesAndHappensOnce() throws IOException {
    SnapshotWriter writer = new SnapshotWriter(new BufferedOutputStream(out), HEADER);
    writer.finish();

    assertThatIllegalStateException().isThrownBy(writer::finish);
    assertReadsBack(HEADER, List.of());
  }
}

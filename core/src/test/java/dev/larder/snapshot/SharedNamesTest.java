package dev.larder.snapshot;

import static dev.larder.snapshot.SnapshotFuzzer.HEADER;
import static dev.larder.snapshot.SnapshotFuzzer.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The names of classes and the tags, which a block holds once. */
class SharedNamesTest {
  private static final String BOOK = "com.example.Book";
  private static final int[] NONE = {};

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private SnapshotWriter writer;

  @BeforeEach
  void begin() throws IOException {
    writer = new SnapshotWriter(out, HEADER);
  }

  @Test
  void anyNamesGiveTheSameBytesBack() throws IOException {
    Random random = new Random(1);
    List<SnapshotEntry> written = new ArrayList<>();
    for (int i = 0; i < 10_000; i++) {
      // Digits, so that names repeat and that listpack takes many for integers.
      byte[] key = digits(random, 12);
      byte[] value = digits(random, 40);
      SnapshotEntry entry = new SnapshotEntry(key, value);
      if (i % 3 > 0) {
        entry = entry.withTags(random.ints(i % 4, 0, 300).mapToObj(String::valueOf).toList());
      }
      writer.write(entry, bounds(random, key), bounds(random, value));
      written.add(entry);
    }

    assertThat(read(finish()).stream().map(SnapshotFormatTest::describe))
        .containsExactlyElementsOf(written.stream().map(SnapshotFormatTest::describe).toList());
  }

  @Test
  void eachBlockHoldsANameOnceAndNeedsNoOther() throws IOException {
    for (int i = 0; i < 10_000; i++) {
      SnapshotEntry entry = new SnapshotEntry(bytes("key " + i), bytes(BOOK + i));
      writer.write(entry.withTags(List.of("tenant")), NONE, new int[] {0, BOOK.length()});
    }
    byte[] file = finish();
    String text = new String(file, ISO_8859_1);
    int blocks = file.length / (64 << 10) + 1;
    assertThat(text.split(BOOK, -1)).hasSize(blocks + 1);
    assertThat(text.split("tenant", -1)).hasSize(blocks + 1);

    file[text.indexOf(BOOK)] ^= 1;

    List<SnapshotEntry> rest = read(file);
    assertThat(rest.size()).isBetween(7000, 9000);
    for (SnapshotEntry entry : rest) {
      String number = new String(entry.key(), ISO_8859_1).substring("key ".length());
      assertThat(entry.value()).isEqualTo(bytes(BOOK + number));
      assertThat(entry.tags()).containsExactly("tenant");
    }
  }

  @Test
  void aValueMayRepeatANameAndHaveAnyNumberOfThem() throws IOException {
    byte[] repeats = bytes(BOOK.repeat(100));
    byte[] many = new byte[16 * 3000];
    new Random(1).nextBytes(many);

    for (byte[] value : List.of(repeats, many)) {
      int[] names = IntStream.range(0, value.length / 8).map(i -> (i + 1) / 2 * 16).toArray();
      writer.write(new SnapshotEntry(bytes("key"), value), NONE, names);
    }

    assertThat(read(finish())).extracting(SnapshotEntry::value).containsExactly(repeats, many);
  }

  @Test
  void wrongBoundsAreRefusedAndCostNothingElse() throws IOException {
    SnapshotEntry entry = new SnapshotEntry(bytes("key"), bytes("value"));
    for (int[] names : new int[][] {{0}, {-1, 2}, {2, 1}, {0, 6}, {0, 3, 2, 4}}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> writer.write(entry, new int[] {0, 2}, names));
    }
    writer.write(entry, new int[] {0, 2}, NONE);

    assertThat(read(finish())).extracting(SnapshotEntry::key).containsExactly(bytes("key"));
  }

  @Test
  void tagsPastTheLimitsAreRefusedWithoutBeingQuoted() {
    SnapshotEntry entry = new SnapshotEntry(bytes("key"), null);
    for (List<String> tags :
        List.of(
            Collections.nCopies(1025, "secret"),
            List.of("secret".repeat(22_000)),
            List.of("secret\uD800"))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> entry.withTags(tags))
          .withMessageNotContaining("secret");
    }
  }

  private byte[] finish() throws IOException {
    writer.finish();
    return out.toByteArray();
  }

  private static byte[] digits(Random random, int most) {
    byte[] digits = new byte[random.nextInt(most)];
    for (int i = 0; i < digits.length; i++) {
      digits[i] = (byte) ('0' + random.nextInt(3));
    }
    return digits;
  }

  private static int[] bounds(Random random, byte[] bytes) {
    return random.ints(2L * random.nextInt(4), 0, bytes.length + 1).sorted().toArray();
  }

  private static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }
}

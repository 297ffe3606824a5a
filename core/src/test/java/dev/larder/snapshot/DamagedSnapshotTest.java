package dev.larder.snapshot;

import static dev.larder.snapshot.SnapshotFuzzer.HEADER;
import static dev.larder.snapshot.SnapshotFuzzer.MARKER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.larder.listpack.Listpack;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DamagedSnapshotTest {
  private static final List<Integer> ALL = List.of(0, 1, 2, 3, 4, 5);
  private static final int BODY =
      Block.PREFIX_BYTES + Block.FRAME_BYTES + HEADER.toListpack().byteSize();
  private static final int BLOCK = Block.FRAME_BYTES + 16;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private byte[] sound;
  private String damage;

  @BeforeEach
  void makeSoundFile() throws IOException {
    sound = SnapshotFuzzer.soundFile();
  }

  @Test
  void anyFlippedBitCostsExactlyItsOwnBlock() throws IOException {
    for (int bit = 8 * BODY; bit < 8 * sound.length; bit++) {
      int block = (bit / 8 - BODY) / BLOCK;

      assertThat(keys(flipped(bit))).isEqualTo(ALL.stream().filter(i -> i != block).toList());
      assertThat(damage).startsWith("At byte " + (BODY + block * BLOCK) + ",");
    }
  }

  @Test
  void anyCutKeepsTheBlocksBeforeIt() throws IOException {
    for (int length = BODY; length < sound.length; length++) {
      assertThat(keys(Arrays.copyOf(sound, length)))
          .isEqualTo(ALL.subList(0, (length - BODY) / BLOCK));
      assertThat(damage).contains("cut short");
    }
  }

  @Test
  void anyDamageToTheHeaderRefusesTheFile() {
    for (int bit = 0; bit < 8 * BODY; bit++) {
      for (byte[] file : List.of(flipped(bit), Arrays.copyOf(sound, bit / 8))) {
        assertThatExceptionOfType(SnapshotFormatException.class).isThrownBy(() -> keys(file));
      }
    }
  }

  @Test
  void aNewerFormatIsNamed() {
    sound[8] = 3;

    assertThatExceptionOfType(SnapshotFormatException.class)
        .isThrownBy(() -> keys(sound))
        .withMessage("It has format version 3, and this release reads versions 1 to 2");
  }

  @Test
  void aRepeatedBlockIsReadOnceAndAMissingOneIsNoticed() throws IOException {
    System.arraycopy(sound, BODY, sound, BODY + BLOCK, BLOCK);

    assertThat(keys(sound)).containsExactly(0, 2, 3, 4, 5);
    assertThat(damage).endsWith("block 1 follows block 1");
  }

  @Test
  void aSnapshotInsideAValueIsNotMistakenForBlocks() throws IOException {
    SnapshotWriter writer = new SnapshotWriter(out, HEADER);
    writer.write(new SnapshotEntry(new byte[] {9}, sound));
    writer.finish();
    byte[] file = out.toByteArray();
    file[BODY] ^= 1;

    assertThat(keys(file)).isEmpty();
  }

  @Test
  void aBlockThatWasWrittenWronglyYieldsNoHalfEntry() throws IOException {
    byte[] key = {7};
    List<Listpack> blocks =
        List.of(
            new Listpack().append(1).append(key),
            new Listpack().append(key).append(key),
            new Listpack().append(2).append(key).append(Long.MAX_VALUE),
            new Listpack().append(8).append(key).append(-1),
            new Listpack().append(8).append(key).append(1L << 32),
            new Listpack().append(-128).append(key),
            // Tags: a negative count, too many, an unknown number, and one that is no text.
            new Listpack().append(16).append(key).append(-1),
            new Listpack().append(16).append(key).append(Integer.MAX_VALUE),
            new Listpack().append(16).append(key).append(1).append(1),
            new Listpack().append(16).append(key).append(1).append(0).append(new byte[] {-1}),
            // Names: in a null, too many, past the end, out of order, and longer than their block.
            new Listpack().append(64).append(key).append(1).append(0).append(0).append(key),
            new Listpack().append(32).append(key).append(Integer.MAX_VALUE),
            new Listpack().append(32).append(key).append(1).append(2).append(0).append(key),
            withTwoNames(1, new byte[1]),
            withTwoNames(0, new byte[100]));
    for (Listpack block : blocks) {
      out.reset();
      out.write(sound, 0, BODY);
      Block.write(out, MARKER, Block.ENTRIES, 1, block.toByteArray());
      out.write(sound, BODY + BLOCK, sound.length - BODY - BLOCK);

      assertThat(keys(out.toByteArray())).containsExactly(1, 2, 3, 4, 5);
      assertThat(damage).contains("block 1 is malformed");
    }
  }

  /** Returns an entry whose key has one name at this offset, and the same again at 0. */
  private static Listpack withTwoNames(int offset, byte[] name) {
    Listpack entry = new Listpack().append(32).append(new byte[] {7}).append(2);
    return entry.append(offset).append(0).append(name).append(0).append(1);
  }

  private byte[] flipped(int bit) {
    byte[] file = sound.clone();
    file[bit / 8] ^= (byte) (1 << (bit % 8));
    return file;
  }

  private List<Integer> keys(byte[] file) throws IOException {
    SnapshotReader reader = new SnapshotReader(new ByteArrayInputStream(file));
    List<Integer> keys = new ArrayList<>();
    for (SnapshotEntry entry = reader.next(); entry != null; entry = reader.next()) {
      keys.add((int) entry.key()[0]);
      assertThat(entry.value()).isEqualTo(SnapshotFuzzer.soundValue(entry.key()[0]));
    }
    damage = reader.damage();
    return keys;
  }
}

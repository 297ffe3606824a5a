package dev.larder.listpack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MalformedListpackTest {

  @ParameterizedTest
  @CsvSource({
    "'',                              0, shorter than an empty listpack",
    "ffffffff 0000 ff,                0, 4294967295 bytes",
    "07000000 0000 ff 00,             0, there are 8",
    "07000000 0000 00,                6, not 0xFF",
    "07000000 0100 ff,                4, 1 elements",
    "09000000 0000 0101 ff,           4, 0 elements",
    "09000000 0100 f501 ff,           6, 0xF5",
    "0a000000 0100 0101 ff ff,        8, 0xFF",
    "08000000 0100 01 ff,             6, past the end",
    "09000000 0100 f000 ff,           6, past the end",
    "0d000000 0100 f0ffffffff 05 ff,  6, past the end",
    "0d000000 0100 f0fbffff7f 05 ff,  6, past the end",
    "0b000000 0100 f4000003 ff,       6, past the end",
    "09000000 0100 0102 ff,           7, back-length is not 1",
    "09000000 0100 0181 ff,           7, back-length is not 1",
    "0a000000 0100 010081 ff,         7, back-length is not 1",
  })
  void namesTheOffsetAndTheCause(String hex, int offset, String cause) {
    byte[] bytes = HexFormat.of().parseHex(hex.replace(" ", ""));

    assertThatExceptionOfType(MalformedListpackException.class)
        .isThrownBy(() -> Listpack.parse(bytes))
        .withMessageContaining(cause)
        .extracting(MalformedListpackException::offset)
        .isEqualTo(offset);
  }

  @Test
  void aBackLengthMayNotBorrowTheTerminator() {
    byte[] elements = new byte[2 + 253 + 1];
    elements[0] = (byte) 0xE0;
    elements[1] = (byte) 253;
    elements[255] = 1; // The back-length of 255 is 01 ff.

    assertThatExceptionOfType(MalformedListpackException.class)
        .isThrownBy(() -> Listpack.parse(ListpackFuzzer.enclose(elements)))
        .withMessageContaining("back-length runs past the end");
  }

  @Test
  void mutatedBytesAreRefusedOrConsistent() {
    Random random = new Random(1);
    int accepted = 0;
    for (int round = 0; round < 3000; round++) {
      Listpack pack = new Listpack();
      for (int i = random.nextInt(4); i >= 0; i--) {
        pack.append(ListpackTest.randomElement(random));
      }
      byte[] bytes = pack.toByteArray();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      accepted += ListpackFuzzer.check(bytes) ? 1 : 0;
    }
    assertThat(accepted).as("both outcomes are exercised").isBetween(300, 2700);
  }
}

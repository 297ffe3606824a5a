package dev.larder.spring.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.management.ThreadMXBean;
import dev.larder.snapshot.Codec;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CodecLimitsTest {

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final byte[] HUGE_LENGTH = HexFormat.of().parseHex("ffffff7f");

  /** Without the wrapper that logs. */
  private final Codec codec =
      new DefaultCodec(
          getClass().getClassLoader(), List.of(getClass().getPackageName()), List.of());

  record Link(Link next) {}

  @Test
  void nestingIsAllowedUpToTheLimitAndNoFurther() throws Exception {
    Link deepest = chain(GraphWriter.MAX_DEPTH);

    assertThat(codec.decode(codec.encode(deepest))).isEqualTo(deepest);
    assertThatThrownBy(() -> codec.encode(new Link(deepest)))
        .hasMessageContaining("Link is nested more than 256 levels deep");
  }

  @Test
  void bytesThatNestWithoutEndAreRefusedBeforeTheStackRunsOut() {
    byte[] listsInLists = HexFormat.of().parseHex("400101".repeat(100_000));

    assertThatThrownBy(() -> codec.decode(listsInLists)).hasMessageContaining("nested too deeply");
  }

  @Test
  void anObjectOverTheSizeLimitIsRefusedAndTheNextIsWritten() throws Exception {
    List<String> large = Collections.nCopies(65, "x".repeat(1 << 20));

    assertThatThrownBy(() -> codec.encode(new ArrayList<>(large)))
        .hasMessageContaining("java.util.ArrayList takes more than 64 MB");
    assertThat(codec.decode(codec.encode("next"))).isEqualTo("next");
  }

  @Test
  void bytesThatAreCutShortOrRunOnAreRefused() throws Exception {
    for (Map.Entry<String, Object> sample : Samples.all().entrySet()) {
      byte[] bytes = codec.encode(sample.getValue());
      for (int length = 0; length <= bytes.length + 1; length++) {
        byte[] other = Arrays.copyOf(bytes, length);
        if (length != bytes.length) {
          assertThat(catchThrowable(() -> codec.decode(other)))
              .as("%s at length %d", sample.getKey(), length)
              .isInstanceOf(RuntimeException.class);
        }
      }
    }
  }

  @Test
  void aHugeLengthAtAnyPositionAllocatesNextToNothing() throws Exception {
    for (Map.Entry<String, Object> sample : Samples.all().entrySet()) {
      byte[] bytes = codec.encode(sample.getValue());
      codec.decode(bytes);
      for (int at = 0; at < bytes.length; at++) {
        byte[] damaged = Arrays.copyOf(bytes, Math.max(bytes.length, at + HUGE_LENGTH.length));
        System.arraycopy(HUGE_LENGTH, 0, damaged, at, HUGE_LENGTH.length);
        assertThat(allocatedByDecoding(damaged))
            .as("%s at %d", sample.getKey(), at)
            .isLessThan(16 << 20);
      }
    }
  }

  @Test
  void nestedContainersCannotEachClaimTheWholeInput() {
    byte[] listsOfHalfAMillion = HexFormat.of().parseHex("4001a0c21e".repeat(200));

    assertThat(allocatedByDecoding(Arrays.copyOf(listsOfHalfAMillion, 600_000)))
        .isLessThan(16 << 20);
  }

  @Test
  void randomDamageLeavesTheCodecSound() throws Exception {
    Random random = new Random(4);
    for (Object sample : Samples.all().values()) {
      byte[] bytes = codec.encode(sample);
      for (int round = 0; round < 100; round++) {
        byte[] damaged = bytes.clone();
        damaged[random.nextInt(bytes.length)] = (byte) random.nextInt();
        assertThat(allocatedByDecoding(damaged)).isLessThan(16 << 20);
      }
      assertThat(codec.encode(codec.decode(bytes))).hasSameSizeAs(bytes);
    }
  }

  @Test
  void aReaderThatIsUsedAgainKeepsNothingOfTheEntryBefore() throws Exception {
    Codec reused = ((DefaultCodec) codec).forOneThread();
    Random random = new Random(5);
    for (Object sample : Samples.all().values()) {
      byte[] bytes = codec.encode(sample);
      for (int round = 0; round < 20; round++) {
        byte[] damaged = bytes.clone();
        damaged[random.nextInt(bytes.length)] = (byte) random.nextInt(4);

        assertThat(outcome(reused, damaged)).isEqualTo(outcome(codec, damaged));
        assertThat(outcome(reused, bytes)).isEqualTo(outcome(codec, bytes));
      }
    }
  }

  /** Returns the class of what the bytes give, or of what they throw. */
  private static Class<?> outcome(Codec codec, byte[] bytes) {
    try {
      return codec.decode(bytes).getClass();
    } catch (Exception refused) {
      return refused.getClass();
    }
  }

  private long allocatedByDecoding(byte[] bytes) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    Throwable failure = catchThrowable(() -> codec.decode(bytes));
    assertThat(failure instanceof Error).as("%s", failure).isFalse();
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  private static Link chain(int length) {
    Link link = null;
    for (int i = 0; i < length; i++) {
      link = new Link(link);
    }
    return link;
  }
}

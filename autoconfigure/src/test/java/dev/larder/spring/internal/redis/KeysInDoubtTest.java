package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.protobuf.StringValue;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Keys that may not be equal in another JVM, or whose text would not tell them apart. */
class KeysInDoubtTest {
  private static final String ALLOWED =
      "larder.serialization.allowed-packages=dev.larder,com.google";

  @RegisterExtension final Deployment deployment = new Deployment();
  private final AppInstance a = deployment.start(ALLOWED);
  private final AppInstance b = deployment.start(ALLOWED);

  /** A list with a field of its own. */
  static final class Page extends ArrayList<String> {
    private final int number;

    Page(int number, String... words) {
      super(List.of(words));
      this.number = number;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Page page && page.number == number && super.equals(page);
    }

    @Override
    public int hashCode() {
      return super.hashCode() + number;
    }
  }

  /** Its copy is equal, but another JVM would file it under another hash code. */
  static final class Hashed {
    private final transient int hash = System.identityHashCode(this);

    @Override
    public boolean equals(Object other) {
      return other instanceof Hashed;
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  static final class TenantBound extends ArrayList<String> {
    @Override
    public boolean equals(Object other) {
      return super.equals(other);
    }

    @Override
    public int hashCode() {
      if (Thread.currentThread().getName().equals("larder-redis-sender")) {
        throw new IllegalStateException("No tenant on this thread");
      }
      return super.hashCode();
    }
  }

  @Test
  void theirEntriesStayLocalAndTheirEvictionsArrive() {
    for (Object key :
        List.of(new Hashed(), new Page(1, "tea"), StringValue.of("k"), new int[] {1})) {
      a.shared().put(key, "a's");
      deployment.settle(a, b);
      assertThat(b.shop().shared(key, () -> "b's")).as("%s", key).isEqualTo("b's");
      assertThat(b.memory("shared").peek(key)).isEqualTo("b's");

      a.shared().evict(key);
      deployment.settle(a, b);

      assertThat(b.shared().get(key)).as("%s", key).isNull();
    }
    assertThat(deployment.redis.<List<String>>call("KEYS", "*:entry:*")).isEmpty();
    assertThat(a.problem("shared")).contains("clears the whole cache on the other instances");
  }

  @Test
  void listsThatDifferInAFieldOfTheirOwnDoNotAnswerForEachOther() {
    a.shared().put(new Page(1, "tea"), "first");
    deployment.settle(a, b);

    assertThat(b.shared().get(new Page(2, "tea"))).isNull();
  }

  @Test
  void anEvictionIsNotReplacedByThatOfAnUnequalKeyWithTheSameText() {
    b.shop().local(new Page(1, "tea"), () -> "old");
    a.cutOff();
    a.local().evict(new Page(1, "tea"));
    a.local().evict(List.of("tea"));

    a.network().mend();
    deployment.settle(a, b);

    assertThat(b.memory("local").keys()).isEmpty();
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void aKeyThatFailsOnTheSendersThreadCostsNoConnection(CapturedOutput log) {
    a.shared().put(new TenantBound(), "v");
    deployment.settle(a, b);

    assertThat(log).doesNotContain("Redis is away");
    assertThat(deployment.redis.<List<String>>call("KEYS", "*:entry:*")).isEmpty();
  }

  @Test
  void aLibrarysOrdinaryListIsShared() {
    a.shared().put(ImmutableList.of("tea", "milk"), "v");
    deployment.settle(a, b);

    assertThat(b.shared().get(List.of("tea", "milk"), String.class)).isEqualTo("v");
  }
}

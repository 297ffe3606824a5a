package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class OutboxTest {
  private final Outbox outbox = new Outbox(new Budget(Outbox.MAX_TOTAL_BYTES).newShare());

  @Test
  void keepsOnlyTheLastChangeOfAKey() {
    QueuedChange last = evict("a");
    outbox.add(put("a", 1));
    outbox.add(last);

    assertThat(outbox.batch()).containsExactly(last);
  }

  @Test
  void aChangeMadeWhileItsForerunnerWasOnItsWayStaysQueued() {
    outbox.add(evict("a"));
    List<QueuedChange> sent = outbox.batch();
    QueuedChange later = evict("a");
    outbox.add(later);
    outbox.confirm(sent);

    assertThat(outbox.batch()).containsExactly(later);
  }

  @Test
  void aClearMadeWhileAnotherWasOnItsWayStaysQueued() {
    outbox.addClear();
    List<QueuedChange> sent = outbox.batch();
    outbox.addClear();
    outbox.confirm(sent);

    assertThat(ops()).containsExactly("clear");
  }

  @Test
  void aClearReplacesEarlierChangesAndGoesBeforeLaterOnes() {
    outbox.add(evict("a"));
    outbox.addClear();
    outbox.add(put("b", 1));

    assertThat(ops()).containsExactly("clear", "put");
  }

  @Test
  void aKeyIsPendingUntilItsChangeIsConfirmed() {
    outbox.add(evict("a"));
    CompletableFuture<?> progress = outbox.pending("a");
    List<QueuedChange> sent = outbox.batch();
    assertThat(progress).isNotDone();
    assertThat(outbox.pending("b")).isNull();

    outbox.confirm(sent);

    assertThat(progress).isDone();
    assertThat(outbox.pending("a")).isNull();
  }

  @Test
  void tooManyKeysCollapseIntoAClear() {
    for (int i = 0; i < Outbox.MAX_CHANGES; i++) {
      outbox.add(evict("k" + i));
    }
    assertThat(outbox.size()).isEqualTo(Outbox.MAX_CHANGES);
    assertThat(outbox.batch()).hasSize(Outbox.BATCH_CHANGES);

    assertThat(outbox.add(evict("one more"))).isFalse();

    assertThat(ops()).containsExactly("clear");
    assertThat(outbox.pending("any")).isNotNull();
  }

  @Test
  void putsLoseTheirValuesWhileTooManyBytesAreQueued() {
    outbox.add(put("large", Outbox.MAX_BYTES - 100));
    outbox.add(put("over", 200));
    assertThat(ops()).containsExactly("put");
    outbox.confirm(outbox.batch());
    outbox.add(put("fits again", 200));

    assertThat(ops()).containsExactly("evict", "put");
  }

  @Test
  void tooManyBytesOfKeysCollapseIntoAClear() {
    byte[] key = new byte[Bodies.MAX_KEY_BYTES];
    for (int i = 0; i < 2 * Outbox.MAX_BYTES / key.length; i++) {
      outbox.add(QueuedChange.evict("k" + i, key));
    }

    assertThat(ops()).containsExactly("clear");
  }

  private List<String> ops() {
    return outbox.batch().stream().map(change -> change.op).toList();
  }

  private static QueuedChange evict(String key) {
    return QueuedChange.evict(key, Bytes.of(key));
  }

  private static QueuedChange put(String key, int bytes) {
    Ttl ttl = Ttl.fromNow(Duration.ofHours(1));
    return evict(key).withValue(new QueuedChange.Value(new byte[bytes], ttl, () -> true));
  }
}

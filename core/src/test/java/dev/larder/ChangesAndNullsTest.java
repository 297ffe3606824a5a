package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.Engine;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.ChangeListener;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** What the Spring adapter, snapshots and Redis rely on beyond the public API. */
class ChangesAndNullsTest extends CacheTestBase {

  private final ChangeListener<String, String> listener =
      new ChangeListener<>() {
        @Override
        public void removed(String key) {
          removals.add("heard removed " + key);
        }

        @Override
        public void written(String key, String value, Duration ttl, Tags tags) {
          removals.add("heard " + key + "=" + value + " " + ttl);
        }

        @Override
        public void cleared() {
          removals.add("heard cleared");
        }
      };

  @Test
  void listenersHearOfChangesBeforeHooksDo() {
    var cache = build(weighed(2).ttl(MINUTE));
    cache.changes().addListener(listener);
    cache.putIfAbsent("a", "1");
    cache.put("a", "123");
    cache.remove("absent");
    cache.access().write("b", null, Duration.ofSeconds(1), Tags.NONE);
    cache.clear();

    assertThat(removals)
        .containsExactly(
            "heard a=1 PT1M",
            "heard removed a",
            "a=1 REPLACED",
            "a=123 REFUSED",
            "heard removed absent",
            "heard b=null PT1S",
            "heard cleared");
  }

  @Test
  void loadsFillsEvictionsAndTheirOwnChangesAreNotHeard() {
    var cache = build(builder().maxEntries(1).hooks(null));
    cache.changes().addListener(listener);
    cache.get("a", String::toUpperCase);
    cache.access().beginFill("b").complete("B", null, Tags.NONE);
    cache.putIfAbsent("b", "lost");
    assertThat(cache.changes().remove("b", listener)).isTrue();
    assertThat(cache.changes().clear(listener)).isFalse();

    assertThat(removals).isEmpty();
  }

  @Test
  void aCachedNullIsAKeyWithoutAValueThatNoUserCodeSees() {
    var cache = build(weighed(9).ttl(MINUTE).expiry((key, value) -> Duration.parse(value)));
    cache.access().write("a", null, null, Tags.NONE);

    assertThat(cache.access().getEntry("a").value()).isNull();
    assertThat(cache.keys()).containsExactly("a");
    assertThat(cache.values()).isEmpty();
    assertThat(cache.weight()).isEqualTo(1);
    assertThat(cache.access().ttlFor("a", null)).isEqualTo(MINUTE);
    assertThat(cache.lease("a")).isNull();
    assertThat(cache.access().writeIfAbsent("a", "PT1S", Tags.NONE)).isNotNull();
    assertThat(cache.putIfAbsent("a", "PT2S")).isNull();
    assertThat(cache.get("a")).isEqualTo("PT2S");
    assertThat(removals).containsExactly("a=PT1S REFUSED");
  }

  @Test
  void removeAndClearTellWhetherThereWasAnything() {
    Engine<String, String> cache = build(builder());
    putAll(cache, "a", "b");

    assertThat(cache.remove("a")).isTrue();
    assertThat(cache.remove("a")).isFalse();
    assertThat(cache.access().clear()).isTrue();
    assertThat(cache.access().clear()).isFalse();
  }
}

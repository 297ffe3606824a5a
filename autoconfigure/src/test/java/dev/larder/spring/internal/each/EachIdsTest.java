package dev.larder.spring.internal.each;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spring.CacheableEach;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Ids whose classes or equality are not those of a number or a text. */
class EachIdsTest extends EachTestBase {

  enum Format {
    PAPER {},
    AUDIO
  }

  /** Each gives an id that was not asked for, of another class than the one that was. */
  static class Generous {
    @CacheableEach("books")
    public Map<Format, String> byFormat(Set<Format> ids) {
      return Map.of(Format.PAPER, "paper");
    }

    @CacheableEach("books")
    public Map<List<Long>, String> byPair(Set<List<Long>> ids) {
      return Map.of(new ArrayList<>(ids(3, 4)), "pair");
    }

    @CacheableEach("books")
    public Map<Number, String> byNumber(Set<Number> ids) {
      return Map.of(1, "one");
    }
  }

  static class Binary {
    @CacheableEach("books")
    public Map<byte[], String> find(List<byte[]> ids) {
      return Map.of();
    }
  }

  @Test
  void anUnaskedIdOfTheDeclaredKindIsIgnoredWhateverItsClass() {
    Generous bean = start(Generous.class, Caching.class);

    assertThat(bean.byFormat(Set.of(Format.AUDIO))).isEmpty();
    assertThat(bean.byPair(Set.of(List.of(1L, 2L)))).isEmpty();
    assertThatThrownBy(() -> bean.byNumber(Set.of(1L))).hasMessageContaining("Make them the same");
  }

  @Test
  void arraysAsIdsStopStartUp() {
    assertThatThrownBy(() -> start(Binary.class, Caching.class))
        .hasMessageContainingAll("Binary.find(List)", "ids are arrays");
  }
}

package dev.larder.spring.internal.each;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spring.CacheEvictEach;
import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTags;
import dev.larder.spring.CacheableEach;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.Cacheable;

/** Entities that get their keys from the method, and several annotations on one method. */
class EachEvictionTest extends EachTestBase {

  static class Draft {
    public Long id;

    Draft(Long id) {
      this.id = id;
    }
  }

  @Retention(RetentionPolicy.RUNTIME)
  @CacheEvictEach(cacheNames = "titles", key = "'t' + #id", beforeInvocation = true)
  @interface EvictsTitles {}

  @Retention(RetentionPolicy.RUNTIME)
  @CacheableEach("titles")
  @interface CachesTitles {}

  interface Deleting {
    @CacheEvictEach("overridden")
    void delete(List<Long> ids, Runnable body);
  }

  static class Store implements Deleting {
    @Override
    @EvictsTitles
    @CacheEvictEach(cacheNames = "books", key = "#id")
    public void delete(List<Long> ids, Runnable body) {
      body.run();
    }
  }

  static class Drafts {
    @CacheEvictEach(cacheNames = "books", key = "#id.id")
    public <T> T save(List<Draft> drafts, Supplier<T> body) {
      return body.get();
    }

    @CacheEvictEach(cacheNames = "books", key = "#id.id", condition = "#id.id != null")
    public void update(List<Draft> drafts) {
      drafts.forEach(draft -> draft.id = 1L);
    }
  }

  static class Importer {
    @CacheableEach(cacheNames = "books", id = "#element")
    @CacheEvictTags({"#ids", "'count:' + #result.size()"})
    public List<Long> fetch(List<Long> ids) {
      return ids;
    }

    @Cacheable("titles")
    @CacheTags("#tag")
    public String tagged(String tag) {
      return tag;
    }
  }

  static class Twice {
    @CachesTitles
    @CacheableEach("books")
    public Map<Long, String> find(List<Long> ids) {
      return Map.of();
    }
  }

  @Test
  void aNewEntityIsEvictedByTheKeyThatSavingGivesIt() {
    Drafts bean = start(Drafts.class, Caching.class);
    ids(1, 2, 3).forEach(id -> books().put(id, "cached"));
    Draft added = new Draft(null);

    bean.save(List.of(new Draft(1L), added, new Draft(null)), () -> added.id = 2L);

    assertThat(books().keys()).containsExactly(3L);
  }

  @Test
  void aFutureMayGiveTheKeyLater() {
    Drafts bean = start(Drafts.class, Caching.class);
    books().put(1L, "cached");
    Draft added = new Draft(null);
    CompletableFuture<String> saving = new CompletableFuture<>();

    bean.save(List.of(added), () -> saving);
    added.id = 1L;
    saving.complete("saved");

    assertThat(books().keys()).isEmpty();
  }

  @Test
  void anIdThatTheConditionLeftOutIsNotTriedAgain() {
    Drafts bean = start(Drafts.class, Caching.class);
    books().put(1L, "cached");

    bean.update(List.of(new Draft(null)));

    assertThat(books().keys()).containsExactly(1L);
  }

  @Test
  void eachEvictionOfAMethodHasItsOwnKeyAndTime() {
    context.registerBean(Deleting.class, Store::new);
    Deleting bean = start(Deleting.class, Caching.class);
    books().put(1L, "cached");
    cache("titles").put("t1", "cached");
    cache("overridden").put(1L, "cached");

    bean.delete(
        ids(1),
        () -> {
          assertThat(cache("titles").keys()).isEmpty();
          assertThat(books().keys()).containsExactly(1L);
        });

    assertThat(books().keys()).isEmpty();
    assertThat(cache("overridden").keys()).containsExactly(1L);
  }

  @Test
  void anEvictionByTagBesideALookupFollowsEachRunOfTheMethod() {
    Importer bean = start(Importer.class, Caching.class);
    bean.fetch(ids(1));
    List.of("1", "2", "count:1", "count:2").forEach(bean::tagged);

    bean.fetch(ids(1));
    assertThat(cache("titles").keys()).hasSize(4);

    bean.fetch(ids(1, 2));
    assertThat(cache("titles").keys()).containsExactlyInAnyOrder("1", "count:2");
  }

  @Test
  void twoLookupsOnOneMethodStopStartUp() {
    assertThatThrownBy(() -> start(Twice.class, Caching.class))
        .hasMessageContainingAll("Twice.find(List)", "a second @CacheableEach");
  }
}

package dev.larder.spring.internal.tags;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spring.CacheEvictTags;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Tags and settings beside patterns. */
@ExtendWith(OutputCaptureExtension.class)
class TenantTagsTest extends TaggedApp {

  static class ByPattern {
    @CacheEvictTags(value = "'author:1'", cacheNames = "*:books")
    public void rename() {}
  }

  @Test
  void aPatternInAnEvictionStopsStartUp() {
    context.register(ByPattern.class);

    assertThatThrownBy(this::start).hasMessageContainingAll("ByPattern.rename()", "is a pattern");
  }

  @Test
  void theManagerRefusesAPatternUnlessACacheHasThatName() {
    tagByTenant();
    start();
    manager.getCache("5*").put(1, "hotel");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> manager.evictTags(List.of("acme"), "*:books"))
        .withMessageContaining("is a pattern");
    manager.evictTags(List.of("acme"), "5*");
    assertThat(manager.getCache("5*").get(1)).isNull();
  }

  @Test
  void oneTenantsOwnSettingsAreNotTakenForAMisspelling(CapturedOutput log) {
    start(
        "larder.caches.[*-books].ttl=1m",
        "larder.caches.[acme-books].max-entries=5",
        "larder.caches.[acme-boks].max-entries=5");

    assertThat(log.getAll().lines().filter(line -> line.contains("no annotation names")))
        .singleElement()
        .asString()
        .contains("acme-boks");
  }
}

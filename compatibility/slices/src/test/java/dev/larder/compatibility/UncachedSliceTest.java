package dev.larder.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.json.JsonTest;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Import;

@JsonTest
@Import({NoOpCacheManager.class, Books.class})
class UncachedSliceTest {

  @Test
  void cachesNothing(@Autowired ApplicationContext context) {
    Checks.isHit(context, 1);
    assertThat(Checks.isHit(context, 1)).isFalse();
  }
}

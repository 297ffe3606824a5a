package dev.larder.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;

@SpringBootTest(properties = "spring.cache.type=none")
class UncachedApplicationTest {

  @Test
  void cachesNothing(@Autowired ApplicationContext context) {
    Checks.isHit(context, 1);
    assertThat(Checks.isHit(context, 1)).isFalse();
  }
}

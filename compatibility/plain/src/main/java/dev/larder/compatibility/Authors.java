package dev.larder.compatibility;

import dev.larder.spring.CacheEvictTags;
import dev.larder.spring.CacheTags;
import java.util.concurrent.CompletableFuture;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

@Service
class Authors {
  record Title(long author) {}

  @Cacheable("titles")
  @CacheTags("'author:' + #result.author")
  public Title titleBy(long author) {
    return new Title(author);
  }

  @CacheEvictTags("'author:' + #p0")
  public CompletableFuture<String> rename(long author) {
    return CompletableFuture.completedFuture("renamed");
  }
}

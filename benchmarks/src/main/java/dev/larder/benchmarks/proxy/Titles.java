package dev.larder.benchmarks.proxy;

import java.util.concurrent.atomic.LongAdder;
import org.springframework.cache.annotation.Cacheable;

/** The cached methods: one for each common form of key, each with a cache of its own. */
public class Titles {
  private final LongAdder runs = new LongAdder();

  /** An argument whose property is the key. */
  public static final class User {
    private final Long id;

    User(Long id) {
      this.id = id;
    }

    public Long getId() {
      return id;
    }
  }

  @Cacheable("oneArgument")
  public String oneArgument(Long id) {
    return run();
  }

  @Cacheable(cacheNames = "oneArgumentSync", sync = true)
  public String oneArgumentSync(Long id) {
    return run();
  }

  @Cacheable(cacheNames = "parameter", key = "#id")
  public String parameter(Long id) {
    return run();
  }

  @Cacheable("twoArguments")
  public String twoArguments(String region, Long id) {
    return run();
  }

  @Cacheable(cacheNames = "property", key = "#user.id", unless = "#result == null")
  public String property(User user) {
    return run();
  }

  @Cacheable(cacheNames = "joinedText", key = "#region + ':' + #id", sync = true)
  public String joinedText(String region, Long id) {
    return run();
  }

  /** Returns how many calls were not answered from a cache. */
  public long runs() {
    return runs.sum();
  }

  private String run() {
    runs.increment();
    return "Title";
  }
}

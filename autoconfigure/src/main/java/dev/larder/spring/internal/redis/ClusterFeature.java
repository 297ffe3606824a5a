package dev.larder.spring.internal.redis;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.codec.CodecProvider;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.CacheSettings;
import dev.larder.spring.internal.settings.ClusterMode;
import dev.larder.spring.internal.settings.LarderSettings;
import dev.larder.spring.internal.snapshot.RemoteChanges;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.Ordered;
import org.springframework.util.ClassUtils;

/**
 * Joins the caches that ask for it to the {@link Cluster}. Until one does, nothing of Redis or the
 * codec is loaded and no thread is started.
 */
final class ClusterFeature implements CacheFeature, RemoteChanges, Ordered, AutoCloseable {
  private static final String FACTORY =
      "org.springframework.data.redis.connection.RedisConnectionFactory";
  private static final String STARTER = "org.springframework.boot:spring-boot-starter-data-redis";

  private final LarderSettings settings;
  private final CodecProvider codecs;
  private final BeanFactory beans;
  private final @Nullable ClassLoader classLoader;
  private volatile @Nullable Cluster cluster;

  ClusterFeature(
      LarderSettings settings,
      CodecProvider codecs,
      BeanFactory beans,
      @Nullable ClassLoader classLoader) {
    this.settings = settings;
    this.codecs = codecs;
    this.beans = beans;
    this.classLoader = classLoader;
  }

  @Override
  public String name() {
    return "cluster";
  }

  /** Closes before the snapshots, which are then saved with the final position. */
  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE - 1;
  }

  /** Connects now, so that a caller who makes the first clustered cache does not have to. */
  @Override
  public void open() {
    if (settings.anyCache(ClusterFeature::isClustered)) {
      start();
    }
  }

  @Override
  public void attach(ManagedCache cache) {
    if (!isClustered(cache.settings())) {
      return;
    }
    Cluster started = start();
    Member member = started.join(cache);
    if (member.shared) {
      cache.cache().shareThrough(started.tier(member, cache.settings().clusterSync()));
    }
  }

  @Override
  public void detach(ManagedCache cache) {
    Member member = member(cache);
    if (member != null) {
      start().leave(member);
    }
  }

  @Override
  public boolean isNeededBy(ManagedCache cache) {
    return isClustered(cache.settings());
  }

  /** One message reaches every clustered cache, made here or not. */
  @Override
  public Runnable evictingTags(Tags tags, @Nullable Set<String> caches) {
    List<String> named =
        caches == null
            ? List.of()
            : caches.stream().filter(name -> isClustered(settings.forCache(name))).toList();
    boolean any =
        caches == null ? settings.anyCache(ClusterFeature::isClustered) : !named.isEmpty();
    return any && !tags.isEmpty() ? start().beginEviction(tags, named) : () -> {};
  }

  boolean isStarted() {
    return cluster != null;
  }

  @Nullable Member member(ManagedCache cache) {
    Cluster started = cluster;
    return started == null ? null : started.member(cache);
  }

  @Override
  public @Nullable String position(ManagedCache cache) {
    Cluster started = cluster;
    return started != null && isClustered(cache.settings()) ? started.position() : null;
  }

  @Override
  public boolean catchUp(ManagedCache cache, @Nullable String position) {
    if (!isClustered(cache.settings())) {
      return true;
    }
    Cluster started = start();
    return started.catchUp(started.join(cache), position);
  }

  @Override
  public Map<String, Object> status(ManagedCache cache) {
    Member member = member(cache);
    return member == null ? Map.of() : Status.of(start(), member);
  }

  @Override
  public void beforeClose() {
    close();
  }

  /** See {@link ClusterLifecycle}. */
  void suspend() {
    Cluster started = cluster;
    if (started != null) {
      started.suspend();
    }
  }

  /** Also runs when start-up fails. */
  @Override
  public void close() {
    Cluster started = cluster;
    if (started != null) {
      started.close();
    }
  }

  /** Returns the cluster, and starts it the first time. */
  synchronized Cluster start() {
    Cluster started = cluster;
    if (started == null) {
      if (!ClassUtils.isPresent(FACTORY, classLoader)) {
        refuse(
            "A clustered cache needs Spring Data Redis, which is not on the class path.",
            "Add the dependency " + STARTER + ", or set cluster to none.");
      }
      Threads threads = new Threads(classLoader);
      Link.Source links = Links.find(beans, threads);
      if (links == null) {
        refuse(
            "A clustered cache needs a RedisConnectionFactory bean, and there is none.",
            "Add the dependency " + STARTER + ", define that bean, or set cluster to none.");
      }
      if (settings.global().cluster().isUnnamed()) {
        LogFactory.getLog(ClusterFeature.class)
            .warn(
                "This application shares its clustered caches with every other unnamed one on the"
                    + " same Redis. Set spring.application.name or larder.cluster.namespace.");
      }
      started =
          new Cluster(
              settings.global().cluster(), Objects.requireNonNull(links), codecs.get(), threads);
      cluster = started;
    }
    return started;
  }

  private void refuse(String problem, String fix) {
    settings.forbid(ClusterFeature::isClustered, "cluster", problem, fix);
  }

  private static boolean isClustered(CacheSettings cache) {
    return cache.cluster() != ClusterMode.NONE;
  }
}

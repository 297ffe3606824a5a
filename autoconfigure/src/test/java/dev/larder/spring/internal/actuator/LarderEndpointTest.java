package dev.larder.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import com.sun.management.ThreadMXBean;
import dev.larder.internal.entry.Tags;
import dev.larder.internal.store.EntryView;
import dev.larder.spring.CacheTagger;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.registry.CacheFeature;
import dev.larder.spring.internal.registry.ManagedCache;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanOperationInfo;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.boot.actuate.autoconfigure.endpoint.EndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.endpoint.jmx.JmxEndpointAutoConfiguration;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** What needs no web server: JMX, health, conditions and costs. */
class LarderEndpointTest {
  private static final Visibility ALL = new Visibility(true, true);

  private final MBeanServer server = MBeanServerFactory.newMBeanServer();

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withUserConfiguration(Caching.class)
          .withConfiguration(
              AutoConfigurations.of(
                  LarderAutoConfiguration.class,
                  LarderEndpointAutoConfiguration.class,
                  LarderHealthAutoConfiguration.class));

  private final ApplicationContextRunner overJmx =
      runner
          .withBean(MBeanServer.class, () -> server)
          .withConfiguration(
              AutoConfigurations.of(
                  EndpointAutoConfiguration.class, JmxEndpointAutoConfiguration.class))
          .withPropertyValues(
              "spring.jmx.enabled=true", "management.endpoints.jmx.exposure.include=larder");

  @Test
  void jmxOnlyReadsByDefaultAndHidesKeys() {
    overJmx.run(
        context -> {
          context.getBean(CacheManager.class).getCache("books").put("token", "secret");

          assertThat(server.getMBeanInfo(mbean()).getOperations())
              .extracting(MBeanOperationInfo::getName)
              .containsExactlyInAnyOrder("caches", "cache", "search", "explain");
          assertThat(invoke("cache", "books", "", "", null))
              .asString()
              .contains("key=#")
              .doesNotContain("token", "secret");
        });
  }

  @Test
  void jmxEvictsResizesAndClearsWhenAllowed() {
    overJmx
        .withPropertyValues(
            "management.endpoint.larder.access=UNRESTRICTED",
            "management.endpoint.larder.show-keys=when-authorized")
        .run(
            context -> {
              Cache cache = context.getBean(CacheManager.class).getCache("a/b c");
              List.of(1, 2, 3, 4).forEach(key -> cache.put(key, "secret"));

              assertThat(invoke("evict", "a/b c", "4")).isEqualTo(Map.of("removed", 1L));
              invoke("resize", "a/b c", 2);
              assertThat(invoke("cache", "a/b c", "coldest", 0, 10))
                  .asString()
                  .containsSubsequence("size=2", "key=2", "key=3")
                  .doesNotContain("secret");
              assertThat(invoke("clear", "a/b c")).isEqualTo(Map.of("removed", 2L));
              assertThat(cache.get(3)).isNull();
              assertThatThrownBy(() -> invoke("clear", "unknown"))
                  .hasRootCauseInstanceOf(IllegalArgumentException.class)
                  .hasMessage("There is no cache of that name");
              assertThatThrownBy(() -> invoke("clear", ""))
                  .hasMessage("The cache's name is missing");
            });
  }

  @Test
  void jmxEvictsByTagFromOneCacheOrFromAll() {
    overJmx
        .withPropertyValues(
            "management.endpoint.larder.access=UNRESTRICTED",
            "management.endpoint.larder.show-keys=always")
        .withBean(CacheTagger.class, () -> cache -> List.of("acme"))
        .run(
            context -> {
              CacheManager manager = context.getBean(CacheManager.class);
              List.of("a", "b", "c").forEach(name -> manager.getCache(name).put(1, "value"));

              assertThat(invoke("evictTag", "a", "acme")).isEqualTo(Map.of("removed", 1L));
              assertThat(invoke("evictTag", "", "acme")).isEqualTo(Map.of("removed", 2L));
            });
  }

  @Test
  void aLookAtAMillionEntriesStaysWithinItsLimits() {
    overJmx
        .withPropertyValues("larder.defaults.max-entries=-1")
        .run(
            context -> {
              Cache cache = context.getBean(CacheManager.class).getCache("large");
              for (int key = 0; key < 1_000_000; key++) {
                cache.put(key, "value");
              }
              LarderEndpoint endpoint = context.getBean(LarderEndpoint.class);
              Page page = new Page(true, 5_000, 10);
              endpoint.describe("large", page, null, ALL);

              ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
              long before = threads.getCurrentThreadAllocatedBytes();
              Map<String, Object> answer = endpoint.describe("large", page, null, ALL);

              assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(100_000);
              assertThat(answer.get("entries")).asInstanceOf(LIST).hasSize(10);
              assertThatTheColdestIsFoundWithinTheLimits(endpoint);
            });
  }

  private static void assertThatTheColdestIsFoundWithinTheLimits(LarderEndpoint endpoint) {
    assertThat(endpoint.describe("large", new Page(true, 0, 10), "nowhere", ALL))
        .extracting("scan.limitReached", "scan.scanned")
        .satisfiesExactly(
            reached -> assertThat(reached).isEqualTo(true),
            scanned -> assertThat((long) scanned).isLessThanOrEqualTo(Scan.MAX_ENTRIES));
    assertThat(endpoint.explain("large", "0", ALL))
        .extracting("present", "scan.limitReached")
        .containsExactly(true, true);
    Visibility hidden = new Visibility(false, false);
    String coldest =
        endpoint.describe("large", new Page(false, 0, 1), null, hidden).get("entries").toString();
    String id = coldest.substring(coldest.indexOf('#'), coldest.indexOf(','));
    assertThat(endpoint.explain("large", id, hidden))
        .containsEntry("present", true)
        .doesNotContainKey("scan");
    assertThat(endpoint.evict("large", id, hidden)).isEqualTo(Map.of("removed", 1L));
  }

  @Test
  void jmxExplainsAndSearches() {
    overJmx
        .withPropertyValues("management.endpoint.larder.show-keys=always")
        .run(
            context -> {
              Cache cache = context.getBean(CacheManager.class).getCache("books");
              List.of("Emma", "Dune").forEach(key -> cache.get(key, () -> "text"));

              assertThat(invoke("explain", "books", "Emma"))
                  .asString()
                  .contains("origin=load", "state=fresh");
              assertThat(invoke("search", "books", "un", null, null, null))
                  .asString()
                  .contains("key=Dune")
                  .doesNotContain("Emma");
            });
  }

  @Test
  void aScanOfSlowKeysStopsWhenItsTimeIsUp() {
    EntryView<Object, Object> entry = new EntryView<>(1, 1, 1, null, null, 0, 0, 1, Tags.NONE);
    Scan scan = new Scan(Stream.generate(() -> entry).iterator(), false, Duration.ofMillis(1));

    assertThat(scan.find(any -> false, 0, 1)).isEmpty();
    assertThat(scan.reachedLimit()).isTrue();
  }

  @Test
  void saysWhyAnUnboundedOrUnadvisedCacheHasNoCurve() {
    overJmx
        .withPropertyValues(
            "larder.caches.endless.max-entries=-1", "larder.caches.quiet.size-advice=false")
        .run(
            context -> {
              List.of("endless", "quiet").forEach(context.getBean(CacheManager.class)::getCache);
              LarderEndpoint endpoint = context.getBean(LarderEndpoint.class);
              Page page = Page.of(null, null, null);

              assertThat(endpoint.describe("endless", page, null, ALL).get("curveNote"))
                  .asString()
                  .contains("bound");
              assertThat(endpoint.describe("quiet", page, null, ALL).get("curveNote"))
                  .asString()
                  .contains("size-advice");
            });
  }

  @Test
  void healthStaysUpAndShowsAFeaturesProblem() {
    runner
        .withBean(Troubled.class)
        .run(
            context -> {
              context.getBean(CacheManager.class).getCache("books").put(1, "one");

              Health health = context.getBean(HealthIndicator.class).health();

              assertThat(health.getStatus()).isEqualTo(Status.UP);
              assertThat(health.getDetails())
                  .extracting("caches.books.size", "caches.books.disk.problem")
                  .containsExactly(1L, "The disk is full.");
            });
  }

  @Test
  void addsNoEndpointUnlessExposedAndNoHealthIfTurnedOff() {
    runner
        .withPropertyValues("management.health.larder.enabled=false")
        .run(
            context ->
                assertThat(context)
                    .doesNotHaveBean(LarderEndpoint.class)
                    .doesNotHaveBean(JournalFeature.class)
                    .doesNotHaveBean(HealthIndicator.class));
  }

  @Test
  void backsOffWhenLarderIsNotTheProvider() {
    overJmx
        .withPropertyValues("larder.enabled=false")
        .withBean(CacheManager.class, NoOpCacheManager::new)
        .run(
            context ->
                assertThat(context)
                    .doesNotHaveBean(LarderEndpoint.class)
                    .doesNotHaveBean(HealthIndicator.class));
  }

  @Test
  void backsOffWithoutActuator() {
    runner
        .withClassLoader(
            new FilteredClassLoader(
                "org.springframework.boot.actuate", "org.springframework.boot.health"))
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(CacheManager.class)
                    .doesNotHaveBean(LarderEndpointProperties.class)
                    .doesNotHaveBean("larderHealthIndicator"));
  }

  @Test
  void aMisspeltSettingStopsStartUp() {
    runner
        .withPropertyValues("management.endpoint.larder.role=ADMIN")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasMessageContainingAll("management.endpoint.larder.role", "roles"));
  }

  @Test
  void takesSettingsFromEnvironmentVariablesInEitherSpelling() {
    Map<String, Object> variables =
        Map.of(
            "MANAGEMENT_ENDPOINT_LARDER_SHOW_KEYS", "always",
            "MANAGEMENT_ENDPOINT_LARDER_SHOWVALUES", "WHEN_AUTHORIZED",
            "MANAGEMENT_ENDPOINT_LARDER_ROLES_0", "ADMIN",
            "MANAGEMENT_ENDPOINT_LARDER_CACHE_TIME_TO_LIVE", "1s");
    runner
        .withInitializer(
            context ->
                context
                    .getEnvironment()
                    .getPropertySources()
                    .addFirst(new SystemEnvironmentPropertySource("systemEnvironment", variables)))
        .run(
            context ->
                assertThat(context.getBean(LarderEndpointProperties.class))
                    .isEqualTo(
                        new LarderEndpointProperties(
                            Show.ALWAYS, Show.WHEN_AUTHORIZED, Set.of("ADMIN"))));
  }

  @Test
  void theDashboardsFilesSurviveAheadOfTimeProcessing() {
    RuntimeHints hints = new RuntimeHints();
    new DashboardPage.Hints().registerHints(hints, null);

    assertThat(
            RuntimeHintsPredicates.resource()
                .forResource("dev/larder/spring/internal/actuator/dashboard/page.html"))
        .accepts(hints);
  }

  private Object invoke(String operation, Object... arguments) throws JMException {
    return server.invoke(mbean(), operation, arguments, null);
  }

  private static ObjectName mbean() throws JMException {
    return new ObjectName("org.springframework.boot:type=Endpoint,name=Larder");
  }

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}

  static class Troubled implements CacheFeature {

    @Override
    public String name() {
      return "disk";
    }

    @Override
    public void attach(ManagedCache cache) {}

    @Override
    public Map<String, Object> status(ManagedCache cache) {
      return Map.of("problem", "The disk is full.");
    }
  }
}

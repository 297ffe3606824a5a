package dev.larder.spring;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Pins who may know whom, and what is public. Names here are relative to {@code dev.larder}. */
class ArchitectureTest {
  private static final String ROOT = "dev.larder";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  private static final String ENGINE = "internal";
  private static final String ORDER = "internal.order";
  private static final String MEMORY = "internal.memory";
  private static final String SUPPORT = "internal.support";
  private static final String ENTRY = "internal.entry";
  private static final String JOURNAL = "internal.journal";
  private static final String READ = "internal.read";
  private static final String STORE = "internal.store";
  private static final String LOAD = "internal.load";
  private static final String LEASE = "internal.lease";
  private static final String ADVICE = "internal.advice";
  private static final String BUDGET = "internal.budget";
  private static final String SETTINGS = "spring.internal.settings";
  private static final String ADAPTER = "spring.internal.cache";
  private static final String RELOAD = "spring.internal.reload";
  private static final String ADVISOR = "spring.internal.advisor";
  private static final String REGISTRY = "spring.internal.registry";
  private static final String EXPRESSIONS = "spring.internal.expression";
  private static final String ANNOTATIONS = "spring.internal.annotation";
  private static final String TAGS = "spring.internal.tags";
  private static final String TTL = "spring.internal.ttl";
  private static final String CALLS = "spring.internal.call";
  private static final String EACH = "spring.internal.each";
  private static final String SETUP = "spring.internal.autoconfigure";
  private static final String CODEC = "spring.internal.codec";
  private static final String METRICS = "spring.internal.metrics";
  private static final String ACTUATOR = "spring.internal.actuator";
  private static final String SNAPSHOTS = "spring.internal.snapshot";
  private static final String REDIS = "spring.internal.redis";

  /** What each package may use besides the interfaces in {@code dev.larder}, lowest first. */
  private static final Map<String, List<String>> USES =
      Map.ofEntries(
          entry("", List.of()),
          entry("listpack", List.of()),
          entry("snapshot", List.of("listpack")),
          entry(ORDER, List.of()),
          entry("collection", List.of(ORDER)),
          entry(MEMORY, List.of()),
          entry(SUPPORT, List.of()),
          entry(ENTRY, List.of(ORDER, MEMORY, SUPPORT)),
          entry(READ, List.of(ORDER, SUPPORT, ENTRY)),
          entry(JOURNAL, List.of(SUPPORT, ENTRY)),
          entry(STORE, List.of(ORDER, SUPPORT, ENTRY, JOURNAL, READ)),
          entry(LOAD, List.of(SUPPORT, ENTRY, JOURNAL, READ, STORE)),
          entry(LEASE, List.of(SUPPORT, ENTRY, STORE, LOAD)),
          entry(ADVICE, List.of(READ)),
          entry(BUDGET, List.of(SUPPORT, STORE, ADVICE)),
          entry(ENGINE, List.of(SUPPORT, ENTRY, JOURNAL, READ, STORE, LOAD, LEASE, ADVICE, BUDGET)),
          entry("spring", List.of()),
          entry(SETTINGS, List.of()),
          entry(ADAPTER, List.of("spring", ENGINE)),
          entry(RELOAD, List.of()),
          entry(ADVISOR, List.of()),
          entry(REGISTRY, List.of("spring", ENGINE, ADVICE, BUDGET, SETTINGS, ADAPTER, RELOAD)),
          entry(EXPRESSIONS, List.of()),
          entry(ANNOTATIONS, List.of("spring", REGISTRY)),
          entry(TTL, List.of("spring", SETTINGS, ADAPTER, ANNOTATIONS)),
          entry(TAGS, List.of("spring", ENGINE, ADAPTER, REGISTRY, ANNOTATIONS)),
          entry(
              CALLS,
              List.of(
                  "spring",
                  ENGINE,
                  SETTINGS,
                  ADAPTER,
                  RELOAD,
                  REGISTRY,
                  ANNOTATIONS,
                  ADVISOR,
                  TTL,
                  TAGS,
                  EXPRESSIONS)),
          entry(EACH, List.of(ADAPTER, RELOAD, ADVISOR, REGISTRY, ANNOTATIONS, EXPRESSIONS, CALLS)),
          entry(SETUP, List.of(EACH, "spring", SETTINGS, ADAPTER, REGISTRY, CALLS)),
          entry(CODEC, List.of("spring", "snapshot", SETTINGS, SETUP)),
          entry(METRICS, List.of("spring", ENGINE, BUDGET, SETTINGS, REGISTRY, SETUP)),
          entry(ACTUATOR, List.of(ENGINE, ADVICE, BUDGET, SETTINGS, REGISTRY, CALLS, SETUP)),
          entry(
              SNAPSHOTS,
              List.of(
                  "listpack",
                  "snapshot",
                  ENGINE,
                  SETTINGS,
                  CODEC,
                  REGISTRY,
                  SETUP,
                  METRICS,
                  ACTUATOR)),
          entry(
              REDIS,
              List.of(
                  "snapshot",
                  ENGINE,
                  SETTINGS,
                  CODEC,
                  ADAPTER,
                  REGISTRY,
                  SETUP,
                  METRICS,
                  SNAPSHOTS)));

  /** The types that each of the engine's packages shows to the others. */
  private static final Map<String, String> SHOWS =
      Map.ofEntries(
          entry(ORDER, "Occupant SlotList WeightedOrder"),
          entry(MEMORY, "MemoryEstimator"),
          entry(
              SUPPORT,
              "Alarms Background Chore Clock FailureLog Handles HashedQueue HookThreads"
                  + " LimitedExecutor Schedule SerialQueue StackReserve Task Trouble"),
          entry(
              ENTRY,
              "CacheLock ClockShortcut Entry EntryTable ExpiryRules Intake Offer RefreshRule"
                  + " StaleWindows Tags TtlRule Weighing WeightUnit"),
          entry(JOURNAL, "Arrival Arrivals Departure Journal Narrator Origin"),
          entry(READ, "Hits ReadLog Readers Sampler TrafficObserver"),
          entry(
              STORE,
              "Allowance ChangeListener Claim Claims Counters Deadlines Departures DisposalQueue"
                  + " Disposals Disposer Entries EntryView Invariants Inventory Locking Pin Pins Retries"
                  + " Statistics Store Sweeper TagEvictions TagRemoval Writes"),
          entry(
              LOAD,
              "BatchLoader Batches FailureRules Fallbacks Fetch Fill Fills Load LoadWatcher Loader"
                  + " Loaders Loads Lookups Prefetches Refreshes SourceCall SourceCalls Timeouts Turns"),
          entry(LEASE, "EvicterCalls LeaseWatcher Leases"),
          entry(ENGINE, "Access Changes Contents Engine EngineBuilder Inspector Upkeep Vitals"),
          entry(ADVICE, "Curve DemandAdvisor Reuses SizeAdvisor"),
          entry(BUDGET, "BudgetMember MemoryBudget"));

  /** The few types from inside the engine that whoever may use its root may use as well. */
  private static final List<String> HANDED_OUT =
      List.of(
          SUPPORT + ".Background",
          ENTRY + ".Entry",
          ENTRY + ".StaleWindows",
          ENTRY + ".Tags",
          ENTRY + ".WeightUnit",
          JOURNAL + ".Arrival",
          JOURNAL + ".Departure",
          JOURNAL + ".Narrator",
          JOURNAL + ".Origin",
          READ + ".TrafficObserver",
          STORE + ".ChangeListener",
          STORE + ".EntryView",
          STORE + ".TagRemoval",
          LOAD + ".BatchLoader",
          LOAD + ".Fetch",
          LOAD + ".Fill",
          LOAD + ".LoadWatcher",
          LOAD + ".Loader",
          LOAD + ".SourceCall",
          LOAD + ".Turns");

  /** The two public entrances reach down to what implements them. Nothing else closes a cycle. */
  private static final Map<String, List<String>> ENTRANCES =
      Map.of("Larder", List.of(ENGINE), "spring.LarderCacheManager", List.of(REGISTRY, ADAPTER));

  private static String relative(String name) {
    return name.substring(Math.min(name.length(), ROOT.length() + 1));
  }

  private static boolean mayUse(JavaClass from, JavaClass to) {
    if (!to.getPackageName().startsWith(ROOT)
        || to.getPackageName().equals(from.getPackageName())) {
      return true;
    }
    String target = relative(to.getPackageName());
    List<String> allowed = USES.getOrDefault(relative(from.getPackageName()), List.of());
    return target.isEmpty()
        || allowed.contains(target)
        || (allowed.contains(ENGINE) && HANDED_OUT.contains(relative(to.getName()).split("\\$")[0]))
        || ENTRANCES.getOrDefault(relative(from.getName()), List.of()).contains(target);
  }

  @Test
  void packagesUseOnlyWhatLiesBelowThem() {
    assertThat(CLASSES.stream().map(type -> relative(type.getPackageName())).distinct())
        .isSubsetOf(USES.keySet());
    assertThat(
            CLASSES.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(
                    use ->
                        !mayUse(use.getOriginClass(), use.getTargetClass().getBaseComponentType()))
                .map(
                    use -> use.getOriginClass().getName() + " -> " + use.getTargetClass().getName())
                .distinct())
        .isEmpty();
  }

  @Test
  void theEnginesPackagesShowOnlyWhatIsListed() {
    SHOWS.forEach(
        (name, shown) ->
            assertThat(
                    publicTypes()
                        .filter(type -> relative(type.getPackageName()).equals(name))
                        .map(JavaClass::getSimpleName))
                .as(name)
                .containsExactlyInAnyOrder(shown.split(" ")));
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(
            CLASSES.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  private static Stream<JavaClass> publicTypes() {
    return CLASSES.stream()
        .filter(
            type -> type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC));
  }

  @Test
  void optionalLibrariesStayInThePackagesThatAskForThem() {
    confine("org.springframework.data..", REDIS);
    confine("io.lettuce..", REDIS);
    confine("com.esotericsoftware..", CODEC);
    confine("org.springframework.transaction..", ADAPTER);
    confine("org.springframework.boot.health..", ACTUATOR);
    confine("org.springframework.boot.actuate..", ACTUATOR, SNAPSHOTS);
    confine("io.micrometer..", METRICS, SNAPSHOTS, REDIS);
  }

  @Test
  void nothingUsesWhatDiffersBetweenVersionsOfBoot() {
    confine("org.springframework.boot.cache..");
    confine("tools.jackson..");
    confine("com.fasterxml.jackson..");
  }

  private static void confine(String library, String... packages) {
    String[] full =
        List.of(packages).stream().map(name -> ROOT + "." + name).toArray(String[]::new);
    noClasses()
        .that()
        .resideOutsideOfPackages(full)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(CLASSES);
  }

  @Test
  void thePublicTypesAreThePromisedOnes() {
    assertThat(
            publicTypes()
                .map(type -> relative(type.getName()))
                .filter(name -> !name.contains("internal.")))
        .containsExactlyInAnyOrder(
            "Evicter",
            "Expiry",
            "Hooks",
            "Larder",
            "Lease",
            "LoadTimeoutException",
            "Policy",
            "RemovalCause",
            "Stats",
            "Weigher",
            "collection.DoublyLinkedList",
            "collection.LruSet",
            "listpack.Element",
            "listpack.IntegerType",
            "listpack.Listpack",
            "listpack.MalformedListpackException",
            "snapshot.Codec",
            "snapshot.SnapshotEntry",
            "snapshot.SnapshotFormatException",
            "snapshot.SnapshotHeader",
            "snapshot.SnapshotReader",
            "snapshot.SnapshotWriter",
            "spring.CacheEvictEach",
            "spring.CacheEvictTags",
            "spring.CacheTagger",
            "spring.CacheTags",
            "spring.CacheTtl",
            "spring.CacheableEach",
            "spring.LarderCache",
            "spring.LarderCacheManager",
            "spring.LarderCustomizer",
            "spring.StandIn");
  }
}

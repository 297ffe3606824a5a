package dev.larder.spring.internal.settings;

import static dev.larder.spring.internal.settings.Setting.BOUNDS;
import static dev.larder.spring.internal.settings.Setting.MEMORY_BUDGET;
import static dev.larder.spring.internal.settings.Setting.MIN_MEMORY;

import java.util.List;
import java.util.Locale;
import org.apache.commons.logging.LogFactory;
import org.springframework.util.unit.DataSize;

/** Refuses a memory budget that cannot be kept, and a {@code min-memory} that means nothing. */
final class BudgetChecks {
  /** The collector needs some room to work in, whatever the application needs. */
  private static final int MOST_PERCENT_OF_HEAP = 90;

  private BudgetChecks() {}

  /**
   * Checks the settings together.
   *
   * @param possible those of every cache that the settings could give
   * @param known those of the caches that the application is known to have
   */
  static void check(Level globals, List<Level> possible, List<Level> known) {
    possible.forEach(level -> requireUsableMinimum(level, globals));
    DataSize budget = globals.get(MEMORY_BUDGET);
    if (budget == null) {
      return;
    }
    long heap = Runtime.getRuntime().maxMemory();
    if (budget.toBytes() > Values.partOfHeap(MOST_PERCENT_OF_HEAP / 100.0)) {
      throw globals
          .property(MEMORY_BUDGET)
          .invalid(
              "A heap of %s cannot hold a budget of %s: at most %d%% of it can go to caches."
                  .formatted(inWords(heap), inWords(budget.toBytes()), MOST_PERCENT_OF_HEAP),
              "Lower the budget, as in 25%, or raise the heap with -Xmx or -XX:MaxRAMPercentage.");
    }
    possible.forEach(level -> requireRoom(List.of(level), budget));
    requireRoom(known, budget);
    if (possible.stream().noneMatch(Inheritance::sharesBudget)) {
      LogFactory.getLog(BudgetChecks.class)
          .warn(
              "No cache shares larder.memory-budget, because each has a bound of its own or"
                  + " inherits one. Remove max-entries, max-memory or max-weight where the budget"
                  + " is to decide.");
    }
  }

  /** A minimum that is only inherited, or whose budget a profile has turned off, is no mistake. */
  private static void requireUsableMinimum(Level level, Level globals) {
    if (level.get(MIN_MEMORY) == null) {
      return;
    }
    Property minimum = level.property(MIN_MEMORY);
    if (!globals.has(MEMORY_BUDGET)) {
      throw minimum.invalid(
          "A min-memory is a cache's least share of the memory budget, and there is no budget.",
          "Set larder.memory-budget, as in 25%, or remove min-memory.");
    }
    for (Setting<?> setting : BOUNDS) {
      Given bound = level.find(setting);
      if (bound != null
          && bound.property().source().equals(minimum.source())
          && sectionOf(bound.property(), setting).equals(sectionOf(minimum, MIN_MEMORY))) {
        throw minimum.invalid(
            "A min-memory is a cache's least share of the memory budget, but "
                + bound.property().key()
                + " sets a bound outside the budget.",
            "Keep one of the two.");
      }
    }
  }

  private static String sectionOf(Property property, Setting<?> setting) {
    return Property.normalize(property.key()).replace(Property.normalize(setting.name()), "");
  }

  private static void requireRoom(List<Level> caches, DataSize budget) {
    long left = budget.toBytes();
    for (Level level : caches) {
      DataSize minimum = Inheritance.sharesBudget(level) ? level.get(MIN_MEMORY) : null;
      if (minimum != null && minimum.toBytes() > left) {
        throw level
            .property(MIN_MEMORY)
            .invalid(
                "The caches' min-memory comes to more than the memory budget of %s: this asks for %s, and %s is left."
                    .formatted(
                        inWords(budget.toBytes()), inWords(minimum.toBytes()), inWords(left)),
                "Lower min-memory, which counts once for each cache that inherits it, or raise"
                    + " larder.memory-budget.");
      }
      left -= minimum == null ? 0 : minimum.toBytes();
    }
  }

  private static String inWords(long bytes) {
    return bytes < 1 << 20
        ? bytes + " bytes"
        : String.format(Locale.ROOT, "%.1f MB", (double) bytes / (1 << 20));
  }
}

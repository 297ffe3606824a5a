package dev.larder.spring.internal.metrics;

import dev.larder.internal.budget.BudgetMember;
import dev.larder.internal.budget.MemoryBudget;
import dev.larder.spring.internal.registry.CacheRegistry;
import dev.larder.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.BaseUnits;
import org.jspecify.annotations.Nullable;

/** The meters of the memory budget, and of each cache that shares it. */
final class BudgetMeters extends MetersFeature<BudgetMember> {
  private static final String PREFIX = "larder.budget.";

  private final CacheRegistry caches;

  BudgetMeters(MeterTags tags, CacheRegistry caches) {
    super(tags, table());
    this.caches = caches;
  }

  @Override
  public String name() {
    return "budgetMeters";
  }

  @Override
  protected @Nullable BudgetMember sourceOf(ManagedCache cache) {
    return cache.engine().contents().member();
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    super.bindTo(registry);
    MemoryBudget budget = caches.budget();
    if (budget != null) {
      Gauge.builder(PREFIX + "max", budget, MemoryBudget::bytes)
          .description("The memory budget")
          .baseUnit(BaseUnits.BYTES)
          .register(registry);
      Gauge.builder(PREFIX + "used", budget, MemoryBudget::used)
          .description("The sum of the shares")
          .baseUnit(BaseUnits.BYTES)
          .register(registry);
    }
  }

  private static MeterTable<BudgetMember> table() {
    MeterTable<BudgetMember> table = new MeterTable<>(PREFIX);
    table.gauge(
        "share", "The cache's part of the budget", BaseUnits.BYTES, Total.SUM, BudgetMember::share);
    table.gauge(
        "target",
        "The share that it may keep when the budget is full",
        BaseUnits.BYTES,
        Total.SUM,
        BudgetMember::target);
    table.counter(
        "saved.seconds", "The load time that its hits have saved", BudgetMember::savedSeconds);
    return table;
  }
}

package dev.larder.internal.budget;

import dev.larder.internal.advice.Reuses.Step;
import java.util.List;

/**
 * What memory is worth to one cache.
 *
 * @param least what it gets in any case
 * @param held what it has now, or has been promised
 * @param steps its recent hits by the size that they need, smallest first
 * @param missCost what each of those hits saves
 * @param promising whether it may have a use for more than the steps show: it is new, or its keys
 *     repeat
 */
record Demand(long least, long held, List<Step> steps, double missCost, boolean promising) {}

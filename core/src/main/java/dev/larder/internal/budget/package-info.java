/**
 * One memory budget for many caches, its <em>members</em>.
 *
 * <h2>Shares and targets</h2>
 *
 * <p>A member's bound is its <em>share</em>. The shares and the <em>free</em> room add up to the
 * budget. A share stays close to what the member holds: a write takes what it needs of the free
 * room, and what a removal leaves goes back at the end of the same hold. Each is one atomic
 * instruction, so free room is anybody's at once, without a lock.
 *
 * <p>When there is none, a member's <em>target</em> decides. At or above it, the member evicts its
 * own entries as any cache does, and touches nothing that is shared. Below it, the member
 * overdraws: the free room goes negative, and once the writer has released its own cache's lock, it
 * settles that debt by shrinking <em>lenders</em>, the members above their targets, one at a time.
 * So no thread holds two caches' locks, and the weights are within the budget again when the write
 * returns. Taking first costs no heap, as the new value is on it already. Shrinking the lender
 * first would need a reservation that each way of storing a value has to carry and give back.
 *
 * <h2>Setting the targets</h2>
 *
 * <p>Every two seconds the {@link dev.larder.internal.budget.Rebalancer} gathers each busy member's
 * hits by size and its cost of a miss, and {@link dev.larder.internal.budget.Split}, a pure
 * function, turns those into targets. That evicts nothing. Memory moves only when a write needs it,
 * and the lender's removal hooks run on that writer, as for any eviction.
 *
 * <h2>Locks</h2>
 *
 * <p>The monitors here are taken inside a cache's lock or alone, and never around one.
 */
@NullMarked
package dev.larder.internal.budget;

import org.jspecify.annotations.NullMarked;

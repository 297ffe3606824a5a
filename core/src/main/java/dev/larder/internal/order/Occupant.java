package dev.larder.internal.order;

/**
 * An element that counts its own uses, for the policies that need no order of reads. The count
 * takes no memory: it has the two highest bits of the element's hash.
 *
 * <p>Readers raise it without a lock or an atomic instruction. The hash never changes, so whatever
 * they write back has it right, and overlapping threads can only miscount.
 */
public abstract class Occupant {
  private static final int USES_SHIFT = 30;

  /** The bits that a hash may have. */
  public static final int HASH_MASK = (1 << USES_SHIFT) - 1;

  static final int MAX_USES = 3;

  private int usesAndHash;

  protected Occupant(int hash) {
    usesAndHash = hash & HASH_MASK;
  }

  public final int hash() {
    return usesAndHash & HASH_MASK;
  }

  /** Counts a use. At the highest count it writes nothing, so cores can share a hot element. */
  public final void use() {
    int current = usesAndHash;
    if (current >>> USES_SHIFT != MAX_USES) {
      usesAndHash = current + (1 << USES_SHIFT);
    }
  }

  /** Takes over the count of the element that this one replaces. */
  public final void inheritUses(Occupant old) {
    setUses(old.uses());
  }

  final int uses() {
    return usesAndHash >>> USES_SHIFT;
  }

  final void setUses(int uses) {
    usesAndHash = hash() | uses << USES_SHIFT;
  }
}

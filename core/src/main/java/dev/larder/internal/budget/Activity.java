package dev.larder.internal.budget;

/** What the {@link Rebalancer} knows of one member. Only it uses the plain fields. */
final class Activity {
  /** Stands for the time of the next rebalancing. */
  static final long JUST_WOKEN = -1;

  /** Whether the member has been read or written since the last rebalancing. */
  volatile boolean used;

  /** Whether it takes part in rebalancings. */
  volatile boolean busy;

  long lastUse;

  /** When a key was last read again, or else when the member became busy. */
  long lastReuse;

  /** How much of its floor it held when it became idle. */
  long heldIdle;
}

package dev.larder.spring.internal.cache;

import java.util.concurrent.Executor;

/**
 * How far a miss must keep its value from other callers, which depends on its transaction.
 *
 * @param whenDue runs the storing of the value: at once, at a commit, or never
 * @param alone whether the caller may neither wait for another's load nor let others wait for its
 *     own
 */
record Isolation(Executor whenDue, boolean alone) {
  static final Isolation NONE = new Isolation(Runnable::run, false);
}

package dev.larder.internal.load;

import org.jspecify.annotations.Nullable;

/** One call to a cache's source. */
public interface SourceCall {

  /** Says, on the thread that began it, that the call goes on as a future or a publisher. */
  default void leaveThread() {}

  /**
   * Says how the call ended, which is null for a result. After {@link #leaveThread} any thread may.
   */
  void end(@Nullable Throwable failure);
}

package dev.larder.internal.load;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One call to a cache's source. */
public interface SourceCall {

  /** Returns what a publisher's subscription must carry for its work to belong to this call. */
  default Map<String, Object> context() {
    return Map.of();
  }

  /** Says, on the thread that began it, that the call goes on as a future or a publisher. */
  default void leaveThread() {}

  /**
   * Says how the call ended, which is null for a result. After {@link #leaveThread} any thread may.
   */
  void end(@Nullable Throwable failure);
}

package dev.larder.spring.internal.redis;

import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What health details and the dashboard show of a clustered cache. */
final class Status {
  private Status() {}

  static Map<String, Object> of(Cluster cluster, Member member) {
    boolean connected = cluster.isConnected();
    boolean serving = cluster.freshness.isServing();
    Map<String, Object> status = new LinkedHashMap<>();
    status.put("mode", member.shared ? "shared" : "invalidate");
    status.put("connected", connected);
    status.put("lag", cluster.lag().truncatedTo(ChronoUnit.MILLIS).toString());
    status.put("serving", serving);
    status.put("queued", member.outbox.size());
    if (!connected || !serving) {
      status.put("problem", problem(connected, serving, cluster.contact.failure()));
    }
    return status;
  }

  private static String problem(boolean connected, boolean serving, @Nullable String failure) {
    String cause =
        connected
            ? "This instance is behind the others."
            : "Redis is away" + (failure == null ? "." : " (" + failure + ").");
    return serving ? cause : cause + " Local entries are not served until it has caught up.";
  }
}

package dev.larder.spring.internal.redis;

import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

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
    status.put("queued", member.outbox.size() + member.tagEvictions.size());
    List<String> problems = problems(cluster, member, connected, serving);
    if (!problems.isEmpty()) {
      status.put("problem", String.join(" ", problems));
    }
    return status;
  }

  private static List<String> problems(
      Cluster cluster, Member member, boolean connected, boolean serving) {
    List<String> problems = new ArrayList<>();
    // A server may accept each new session and refuse the changes that follow.
    if (!connected || member.outbox.failures() > 0 || member.tagEvictions.failures() > 0) {
      problems.add(cluster.contact.failure());
    } else if (!serving) {
      problems.add("This instance is behind the others.");
    }
    if (!serving) {
      problems.add("Local entries are not served until it has caught up.");
    }
    Stream.concat(cluster.notices(), member.notices())
        .map(Notice::current)
        .filter(Objects::nonNull)
        .forEach(problems::add);
    return problems;
  }
}

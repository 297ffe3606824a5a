package dev.larder.spring.internal.redis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The scripts that a server has run since this was made, from its slow log. */
final class ScriptLog {
  private final RedisServer redis;

  ScriptLog(RedisServer redis) {
    this.redis = redis;
    redis.call("CONFIG", "SET", "slowlog-max-len", "1000000");
    redis.call("CONFIG", "SET", "slowlog-log-slower-than", "0");
    redis.call("SLOWLOG", "RESET");
  }

  /** Oldest first. Each call begins with the script's digest, even if its source must follow. */
  List<Call> calls(Script script) {
    List<Call> calls = new ArrayList<>();
    for (List<Object> line : redis.<List<List<Object>>>call("SLOWLOG", "GET", "1000000")) {
      List<?> words = (List<?>) line.get(3);
      if (words.size() > 2 && words.get(1).equals(script.sha1)) {
        calls.add(new Call(Integer.parseInt((String) words.get(2)), (Long) line.get(2)));
      }
    }
    Collections.reverse(calls);
    return calls;
  }

  record Call(int keys, long micros) {}
}

package dev.larder.spring.internal.codec;

import com.esotericsoftware.kryo.Serializer;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.cache.support.NullValue;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.ReflectionUtils;

/** Spring's own keys and containers, under the tags from 112. A tag keeps its meaning for good. */
final class SpringTypes {

  private SpringTypes() {}

  static List<StoredType> all() {
    return List.of(
        StoredType.value(112, SimpleKey.class, simpleKey()),
        StoredType.value(113, NullValue.class, Serializers.constant(NullValue.INSTANCE)),
        StoredType.object(114, LinkedCaseInsensitiveMap.class, row()),
        StoredType.object(
            115,
            LinkedMultiValueMap.class,
            Containers.map(() -> untyped(new LinkedMultiValueMap<>()))));
  }

  /** Stores the arguments alone: the hash differs between JVMs and between Spring's versions. */
  private static Serializer<SimpleKey> simpleKey() {
    Field params = Objects.requireNonNull(ReflectionUtils.findField(SimpleKey.class, "params"));
    ReflectionUtils.makeAccessible(params);
    return Serializers.of(
        (graph, out, key) -> graph.writeElements(out, (Object[]) params.get(key)),
        (graph, in) -> new SimpleKey(graph.readElements(in)));
  }

  /** What JdbcTemplate and JdbcClient return for a row. */
  private static Serializer<Map<?, ?>> row() {
    return Serializers.of(
        (graph, out, row) -> {
          graph.writeClassAndObject(out, ((LinkedCaseInsensitiveMap<?>) row).getLocale());
          Containers.writeMap(graph, out, row);
        },
        (graph, in) -> {
          Map<?, ?> row = new LinkedCaseInsensitiveMap<>((Locale) graph.readClassAndObject(in));
          return Containers.readMap(graph, in, untyped(row), map -> map);
        });
  }

  @SuppressWarnings("unchecked") // it is filled with what a map of its class held
  private static Map<Object, Object> untyped(Map<?, ?> map) {
    return (Map<Object, Object>) map;
  }
}

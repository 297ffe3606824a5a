package dev.larder.spring.internal.codec;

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

/** Spring's own keys and containers, under the tags from 112. */
final class SpringTypes {

  private SpringTypes() {}

  static List<StoredType> all() {
    return List.of(
        StoredType.value(112, SimpleKey.class, simpleKey()),
        StoredType.value(113, NullValue.class, Format.constant(NullValue.INSTANCE)),
        StoredType.object(114, LinkedCaseInsensitiveMap.class, row()),
        StoredType.object(
            115,
            LinkedMultiValueMap.class,
            Containers.map(() -> untyped(new LinkedMultiValueMap<>()))));
  }

  /** Stores the arguments alone: the hash differs between JVMs and between Spring's versions. */
  private static Format<SimpleKey> simpleKey() {
    Field params = Objects.requireNonNull(ReflectionUtils.findField(SimpleKey.class, "params"));
    ReflectionUtils.makeAccessible(params);
    return Format.of(
        (out, key) -> out.writeElements((Object[]) params.get(key)),
        in -> new SimpleKey(in.readElements()));
  }

  /** What JdbcTemplate and JdbcClient return for a row. */
  private static Format<Map<?, ?>> row() {
    return Format.of(
        (out, row) -> {
          out.writeObject(((LinkedCaseInsensitiveMap<?>) row).getLocale());
          Containers.writeMap(out, row);
        },
        in -> {
          Map<?, ?> row = new LinkedCaseInsensitiveMap<>(in.readObject(Locale.class));
          return Containers.readMap(in, untyped(row), map -> map);
        });
  }

  @SuppressWarnings("unchecked") // it is filled with what a map of its class held
  private static Map<Object, Object> untyped(Map<?, ?> map) {
    return (Map<Object, Object>) map;
  }
}

package dev.larder.spring.internal.actuator;

import java.lang.reflect.Field;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Looks inside keys, without running their code. */
final class KeyParts {
  private static final @Nullable Field PARAMS = paramsField();
  private static final Set<Class<?>> FIXED_SIZE =
      Set.of(UUID.class, LocalDate.class, Instant.class);

  /** What a part counts as in the size of a key, besides its characters. */
  private static final int PART = 24;

  private static final int SMALL = PART + EntryText.MAX_LENGTH;

  private KeyParts() {}

  /** Returns the elements of a {@code SimpleKey} or a list, or else the key itself. */
  static List<?> of(Object key) {
    if (key instanceof List<?> list) {
      return list;
    }
    @Nullable Object[] params = paramsOf(key);
    return params == null ? Collections.singletonList(key) : Arrays.asList(params);
  }

  /** Tells whether the key is sure to take a few hundred bytes at most. It allocates nothing. */
  static boolean isSmall(Object key) {
    @Nullable Object[] params = paramsOf(key);
    if (params == null) {
      return sizeOf(key) <= SMALL;
    }
    long size = 0;
    for (int i = 0; i < params.length && size <= SMALL; i++) {
      size += sizeOf(params[i]);
    }
    return size <= SMALL;
  }

  private static long sizeOf(@Nullable Object part) {
    if (part instanceof String text) {
      return PART + (long) text.length();
    }
    boolean fixed =
        part == null
            || part instanceof Long
            || part instanceof Integer
            || part instanceof Enum<?>
            || FIXED_SIZE.contains(part.getClass())
            || ClassUtils.isPrimitiveWrapper(part.getClass());
    return fixed ? PART : Integer.MAX_VALUE;
  }

  private static @Nullable Object @Nullable [] paramsOf(Object key) {
    return PARAMS != null
            && key.getClass() == SimpleKey.class
            && ReflectionUtils.getField(PARAMS, key) instanceof Object[] params
        ? params
        : null;
  }

  private static @Nullable Field paramsField() {
    Field field = ReflectionUtils.findField(SimpleKey.class, "params");
    return field != null && field.trySetAccessible() ? field : null;
  }
}

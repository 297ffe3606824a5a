package dev.larder.spring.internal.call;

import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheableOperation;

/** Draws caching operations, their expressions and arguments for them, wrong ones included. */
final class Shapes {

  enum Size {
    SMALL,
    LARGE {
      @Override
      public String toString() {
        return "not its name";
      }
    }
  }

  record Order(Object id, String name, List<Order> parts) {}

  /** A class that is not public, with a getter, a boolean getter and a public field. */
  static class User {
    public final String name;
    private final Object id;

    User(Object id, String name) {
      this.id = id;
      this.name = name;
    }

    public Object getId() {
      return id;
    }

    public boolean isEmpty() {
      return name == null;
    }

    @Override
    public String toString() {
      return "user " + id;
    }
  }

  static final class BrokenUser extends User {
    BrokenUser() {
      super(0, "broken");
    }

    @Override
    public Object getId() {
      throw new UnsupportedOperationException("no id");
    }

    @Override
    public int hashCode() {
      throw new UnsupportedOperationException("no hash");
    }

    @Override
    public boolean equals(Object other) {
      return this == other;
    }
  }

  private static final List<?> TEXTS = Arrays.asList("a", "b", "A", "", "true", "1", null);
  private static final List<?> WHOLE = Arrays.asList(0, 1, 2, 1L, -1L, Integer.MAX_VALUE, null);
  private static final List<?> NUMBERS =
      List.of(1.0, -0.0, Double.NaN, 1f, (short) 1, BigInteger.TWO, new BigDecimal("1.00"), 0, 1L);
  private static final List<?> BEANS =
      List.of(
          new User(1L, "ann"),
          new User(1, null),
          new User(Size.LARGE, "bob"),
          new User(List.of(1, 2), ""),
          new Order(2L, "pens", List.of(new Order(3L, "pen", List.of()))),
          new Order(null, "ink", List.of()),
          new BrokenUser());
  private static final List<?> CONTAINERS =
      List.of(
          List.of(),
          List.of("a", Size.LARGE),
          new Object[] {"a", 1},
          new int[] {1, 2},
          Map.of("id", 1),
          Optional.of(new User(4L, "eve")),
          Optional.of("a"),
          Optional.empty());
  private static final List<?> OTHERS =
      List.of(
          Size.SMALL,
          Size.LARGE,
          true,
          false,
          'a',
          new StringBuilder("a"),
          new UUID(1, 2),
          LocalDate.of(2020, 1, 2),
          Locale.UK,
          ZoneId.of("Europe/Paris"),
          String.class,
          "x".repeat(60_000));

  private final Random random;

  Shapes(long seed) {
    this.random = new Random(seed);
  }

  <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  boolean oneIn(int odds) {
    return random.nextInt(odds) == 0;
  }

  /** Returns what one method's annotations might say. */
  List<CacheOperation> operations() {
    List<CacheOperation> operations = new ArrayList<>();
    operations.add(oneIn(12) ? change() : cacheable());
    if (oneIn(6)) {
      operations.add(oneIn(2) ? change() : cacheable());
    }
    return operations;
  }

  private CacheOperation cacheable() {
    CacheableOperation.Builder builder = new CacheableOperation.Builder();
    builder.setSync(oneIn(4));
    if (oneIn(7)) {
      builder.setUnless(any(List.of("#result == null", "#p0 == null", "true")));
    }
    return build(builder);
  }

  private CacheOperation change() {
    if (oneIn(2)) {
      return build(new CachePutOperation.Builder());
    }
    CacheEvictOperation.Builder builder = new CacheEvictOperation.Builder();
    builder.setBeforeInvocation(oneIn(2));
    builder.setCacheWide(oneIn(4));
    return build(builder);
  }

  private CacheOperation build(CacheOperation.Builder builder) {
    builder.setCacheNames((oneIn(8) ? "one,two" : oneIn(8) ? "two" : "one").split(","));
    if (oneIn(10)) {
      builder.setKeyGenerator("generator");
    } else if (!oneIn(6)) {
      builder.setKey(value(2));
    }
    if (oneIn(3)) {
      builder.setCondition(test(2));
    }
    if (oneIn(10)) {
      builder.setCacheManager("cacheManager");
    } else if (oneIn(20)) {
      builder.setCacheResolver("resolver");
    }
    return builder.build();
  }

  private String value(int depth) {
    return switch (depth == 0 ? random.nextInt(5) : random.nextInt(14)) {
      case 0, 1 -> parameter();
      case 2 -> parameter() + step() + (oneIn(4) ? step() : "");
      case 3 -> oneIn(2) ? literal() : parameter() + step();
      case 4 -> oneIn(4) ? rare() : root();
      case 5, 6 -> value(depth - 1) + " + ':' + " + value(depth - 1);
      case 7 -> "'key-' + " + value(depth - 1);
      case 8 -> value(depth - 1) + " + " + value(depth - 1);
      case 9, 10 -> "{" + value(depth - 1) + ", " + value(depth - 1) + "}";
      case 11 -> "(" + value(depth - 1) + " ?: " + value(depth - 1) + ")";
      case 12 -> "(" + test(depth - 1) + " ? " + value(depth - 1) + " : " + literal() + ")";
      default -> "(" + test(depth - 1) + ")";
    };
  }

  private String test(int depth) {
    return switch (depth == 0 ? random.nextInt(5) : random.nextInt(8)) {
      case 0 -> value(0) + any(List.of(" != null", " == null"));
      case 1, 2 -> parameter() + comparison() + literal();
      case 3 -> value(0) + comparison() + value(0);
      case 4 -> parameter() + any(List.of("", ".empty", "?.isEmpty()"));
      case 5 -> "!(" + test(depth - 1) + ")";
      default -> test(depth - 1) + any(List.of(" and ", " || ")) + test(depth - 1);
    };
  }

  private String comparison() {
    return any(List.of(" == ", " != ", " < ", " <= ", " > ", " >= "));
  }

  private String parameter() {
    return any(List.of("#a", "#a", "#a", "#b", "#b", "#p0", "#a0", "#p1", "#a1"));
  }

  private String step() {
    return any(
        List.of(
            ".id",
            ".id",
            "?.id",
            ".name",
            "?.name",
            ".getId()",
            ".parts",
            "[0]",
            "[1]",
            ".length",
            "?.length()",
            ".toUpperCase()",
            ".size()",
            ".class.simpleName",
            ".name()"));
  }

  private String literal() {
    return any(List.of("'a'", "''", "'it''s'", "0", "1", "-1", "1L", "1.0", "true", "{1, 'a'}"));
  }

  private String root() {
    return any(
        List.of(
            "#root.methodName",
            "methodName",
            "#root.method.name",
            "#root.method.declaringClass",
            "#root.targetClass.simpleName",
            "targetClass",
            "#root.target",
            "#root.args[0]",
            "args.length"));
  }

  /** Forms that only SpEL evaluates, or that are mistakes. */
  private String rare() {
    return any(
        List.of(
            "#first",
            "#result",
            "null",
            "#root.caches[0].name",
            "T(String).valueOf(#p0)",
            "'a'.concat(#p0)",
            "#p0 * 2",
            "#p0 +",
            "@generator != null"));
  }

  /** Returns a few lists of arguments, alike in kind, so that calls repeat and expressions fit. */
  List<Object[]> arguments(Method method) {
    List<List<?>> kinds = Stream.<List<?>>generate(this::kind).limit(2).toList();
    List<Object[]> lists = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      Class<?>[] types = method.getParameterTypes();
      Object[] args = new Object[types.length];
      for (int p = 0; p < args.length; p++) {
        args[p] = argument(method, types[p], oneIn(12) ? kind() : kinds.get(p));
      }
      lists.add(args);
    }
    return lists;
  }

  private List<?> kind() {
    return any(List.of(TEXTS, TEXTS, WHOLE, WHOLE, BEANS, BEANS, NUMBERS, CONTAINERS, OTHERS));
  }

  private Object argument(Method method, Class<?> type, List<?> kind) {
    if (type == String.class) {
      return any(TEXTS);
    } else if (type == long.class) {
      return (long) random.nextInt(3);
    } else if (type == int[].class) {
      return random.ints(random.nextInt(3), 0, 2).toArray();
    } else if (type == Object[].class || method.getName().equals("generic")) {
      return oneIn(8) ? null : Stream.generate(() -> any(kind)).limit(random.nextInt(3)).toArray();
    }
    return any(kind);
  }
}

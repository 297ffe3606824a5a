package dev.larder.spring.memory;

import dev.larder.Larder;
import java.util.List;
import java.util.Map;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Rows from a real database. As a program, pours 300 MB of them through a cache of 64 MB. */
final class JdbcRows {

  static final long BOUND = 64 << 20;

  private JdbcRows() {}

  /** Returns 2,000 rows of an id, a name, a price and a body of 2 KB. */
  static List<Map<String, Object>> page(int number) {
    return new JdbcTemplate(new DriverManagerDataSource("jdbc:h2:mem:"))
        .queryForList(
            """
            select x id, 'Name ' || x name, cast(x / 100.0 as decimal(12, 2)) price,
              repeat('b', 2000) || x body
            from system_range(?, ?)
            """,
            number * 2_000,
            number * 2_000 + 1_999);
  }

  /** Prints the heap that the full cache takes. */
  public static void main(String[] args) {
    page(0);
    try (Larder<Integer, Object> cache =
        Larder.<Integer, Object>builder().maxMemory(BOUND).build()) {
      for (int number = 0; number < 60; number++) {
        cache.put(number, page(number));
      }
      long full = liveHeap();
      cache.clear();
      System.out.println(full - liveHeap());
    }
  }

  private static long liveHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}

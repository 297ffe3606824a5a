package dev.larder.sample;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** The database, made slow on purpose. */
@Component
class BookRepository {
  private static final RowMapper<Book> BOOK =
      (row, number) ->
          new Book(
              row.getLong("id"),
              row.getString("title"),
              row.getString("author"),
              row.getInt("published"));

  private final JdbcClient jdbc;
  private final Duration delay;

  BookRepository(JdbcClient jdbc, @Value("${sample.query-delay}") Duration delay) {
    this.jdbc = jdbc;
    this.delay = delay;
  }

  Optional<Book> find(long id) {
    return slowly(jdbc.sql("SELECT * FROM book WHERE id = ?").param(id).query(BOOK).optional());
  }

  List<Book> findAll(List<Long> ids) {
    String sql = "SELECT * FROM book WHERE id IN (:ids)";
    return slowly(jdbc.sql(sql).param("ids", ids).query(BOOK).list());
  }

  List<Book> search(String text) {
    String sql =
        """
        SELECT * FROM book WHERE LOCATE(LOWER(?), LOWER(title || ' ' || author)) > 0
        ORDER BY id LIMIT 10""";
    return slowly(jdbc.sql(sql).param(text).query(BOOK).list());
  }

  void save(Book book) {
    jdbc.sql("MERGE INTO book KEY (id) VALUES (?, ?, ?, ?)")
        .params(book.id(), book.title(), book.author(), book.year())
        .update();
  }

  boolean delete(long id) {
    return jdbc.sql("DELETE FROM book WHERE id = ?").param(id).update() > 0;
  }

  int deleteAll(List<Long> ids) {
    return jdbc.sql("DELETE FROM book WHERE id IN (:ids)").param("ids", ids).update();
  }

  List<Long> renameAuthor(String author, String name) {
    String sql =
        "SELECT id FROM FINAL TABLE (UPDATE book SET author = ? WHERE author = ?) ORDER BY id";
    return jdbc.sql(sql).params(name, author).query((row, number) -> row.getLong("id")).list();
  }

  private <T> T slowly(T result) {
    try {
      Thread.sleep(delay.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return result;
  }
}

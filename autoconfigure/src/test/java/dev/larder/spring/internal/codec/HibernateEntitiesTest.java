package dev.larder.spring.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.snapshot.Codec;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.hibernate.proxy.HibernateProxy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class HibernateEntitiesTest {

  private static SessionFactory database;

  private final Codec codec = Samples.codec();

  @Entity(name = "Author")
  public static class Author {
    @Id long id = 1;

    @OneToMany(mappedBy = "author")
    List<Book> books = new ArrayList<>();

    List<Book> books() {
      return books;
    }
  }

  @Entity(name = "Book")
  public static class Book {
    @Id long id = 2;

    @ManyToOne(fetch = FetchType.LAZY)
    Author author;

    @ElementCollection(fetch = FetchType.EAGER)
    Set<String> tags = new HashSet<>();
  }

  @BeforeAll
  static void fillDatabase() {
    database =
        new Configuration()
            .addAnnotatedClass(Author.class)
            .addAnnotatedClass(Book.class)
            .setProperty("jakarta.persistence.jdbc.url", "jdbc:h2:mem:codec")
            .setProperty("jakarta.persistence.validation.mode", "none")
            .setProperty("hibernate.hbm2ddl.auto", "create-only")
            .buildSessionFactory();
    database.inTransaction(
        session -> {
          Book book = new Book();
          book.author = new Author();
          book.tags.add("novel");
          session.persist(book.author);
          session.persist(book);
        });
  }

  @AfterAll
  static void closeDatabase() {
    database.close();
  }

  @Test
  void fetchedProxiesAndCollectionsComeBackPlain() throws Exception {
    Book book =
        database.fromSession(
            session -> {
              Book found = session.find(Book.class, 2L);
              Hibernate.initialize(found.author.books());
              return found;
            });
    assertThat(book.author).isInstanceOf(HibernateProxy.class);

    Book restored = (Book) codec.decode(codec.encode(book));

    assertThat(restored.author).isExactlyInstanceOf(Author.class);
    assertThat(restored.author.books).isInstanceOf(ArrayList.class).containsExactly(restored);
    assertThat(restored.tags).containsExactly("novel");
  }

  @Test
  void aLazyProxyIsRefusedAndStaysAsleep() {
    database.inSession(
        session -> {
          Book book = session.find(Book.class, 2L);

          assertThatThrownBy(() -> codec.encode(book))
              .hasMessageContaining("Author is a lazy Hibernate proxy. Fetch it");
          assertThat(Hibernate.isInitialized(book.author)).isFalse();
        });
  }

  @Test
  void aLazyCollectionIsRefusedAndStaysAsleep() {
    database.inSession(
        session -> {
          Author author = session.find(Author.class, 1L);

          assertThatThrownBy(() -> codec.encode(author))
              .hasMessageContaining("Author has a lazy Hibernate collection. Fetch it");
          assertThat(Hibernate.isInitialized(author.books)).isFalse();
        });
  }
}

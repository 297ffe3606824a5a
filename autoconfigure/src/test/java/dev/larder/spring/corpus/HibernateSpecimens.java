package dev.larder.spring.corpus;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Tuple;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;

/** Entities and their parts, as a closed session leaves them. */
final class HibernateSpecimens {

  @Entity(name = "Writer")
  public static class Writer {
    @Id long id = 1;
    String name = "Austen";

    @ElementCollection(fetch = FetchType.EAGER)
    Set<String> genres = new HashSet<>(Set.of("novel"));

    @ElementCollection(fetch = FetchType.EAGER)
    Map<String, Integer> sales = new HashMap<>(Map.of("Emma", 7));

    @Override
    public String toString() {
      return name + genres + sales;
    }
  }

  @Entity(name = "Novel")
  public static class Novel {
    @Id long id = 2;

    @ManyToOne(fetch = FetchType.LAZY)
    Writer writer;

    @ElementCollection @OrderColumn List<String> chapters = Shelf.words();

    @Override
    public String toString() {
      return writer + " " + chapters;
    }
  }

  /** Starts when the first specimen is made, and lives in memory until the JVM ends. */
  private static final class Database {

    static final SessionFactory SESSIONS =
        new Configuration()
            .addAnnotatedClass(Writer.class)
            .addAnnotatedClass(Novel.class)
            .setProperty("jakarta.persistence.jdbc.url", "jdbc:h2:mem:corpus")
            .setProperty("jakarta.persistence.validation.mode", "none")
            .setProperty("hibernate.hbm2ddl.auto", "create-only")
            .buildSessionFactory();

    static {
      SESSIONS.inTransaction(Database::fill);
    }

    private static void fill(Session session) {
      Novel novel = new Novel();
      novel.writer = new Writer();
      session.persist(novel.writer);
      session.persist(novel);
    }
  }

  private HibernateSpecimens() {}

  static void stock(Shelf shelf) {
    shelf.add("entity", HibernateSpecimens::writer);
    shelf.add("PersistentSet", () -> writer().genres);
    shelf.add("unmodifiable PersistentSet", () -> Collections.unmodifiableSet(writer().genres));
    shelf.add("PersistentMap", () -> writer().sales);
    shelf.add("PersistentList", () -> fetchedNovel().chapters);
    shelf.add("fetched proxy", () -> fetchedNovel().writer);
    shelf.add("entity with fetched parts", HibernateSpecimens::fetchedNovel);
    shelf.add("entity with lazy parts", () -> query(session -> session.find(Novel.class, 2L)));
    shelf.add("row", () -> row(Object[].class));
    shelf.add("Tuple", () -> row(Tuple.class));
  }

  private static Writer writer() {
    return query(session -> session.find(Writer.class, 1L));
  }

  private static Novel fetchedNovel() {
    return query(
        session -> {
          Novel novel = session.find(Novel.class, 2L);
          Hibernate.initialize(novel.writer);
          Hibernate.initialize(novel.chapters);
          return novel;
        });
  }

  private static Object row(Class<?> type) {
    return query(
        session -> session.createQuery("select id, name from Writer", type).getSingleResult());
  }

  private static <T> T query(Function<Session, T> work) {
    return Database.SESSIONS.fromSession(work);
  }
}

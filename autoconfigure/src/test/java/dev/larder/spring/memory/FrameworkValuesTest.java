package dev.larder.spring.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.memory.MemoryEstimator;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.target.AbstractLazyCreationTargetSource;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactory;
import org.springframework.data.projection.SpelAwareProxyProjectionFactory;
import org.springframework.data.repository.Repository;
import org.springframework.stereotype.Service;

/** The memory estimate of values that Spring and Hibernate have had a hand in. */
class FrameworkValuesTest {

  private static final int LARGE = 100_000;
  private static final long SMALL = 2_000;

  record Holder(Object held) {}

  @Service
  static class Catalogue {
    final byte[] index = new byte[LARGE];
  }

  static class Titles extends ArrayList<String> {}

  interface Cover {
    byte[] getImage();
  }

  interface Photo {
    byte[] getPhoto();
  }

  interface Shelves extends Repository<Shelf, Long> {
    Photo findPhotoById(long id);

    @Query("select s.photo as photo from Shelf s")
    Photo byQuery();

    @Query(value = "select photo from Shelf", nativeQuery = true)
    Photo byNativeQuery();
  }

  @Entity(name = "Shelf")
  static class Shelf {
    @Id long id = 1;

    @Column(length = LARGE)
    byte[] photo;

    @OneToMany(mappedBy = "shelf")
    List<Volume> volumes = new ArrayList<>();
  }

  @Entity(name = "Volume")
  static class Volume {
    @Id long id = 1;

    @Column(length = LARGE)
    byte[] text = new byte[LARGE];

    @ManyToOne(fetch = FetchType.LAZY)
    Shelf shelf;
  }

  private static long estimate(Object value) {
    return MemoryEstimator.estimate(1, value);
  }

  @Test
  void theApplicationContextAndItsComponentsAreLeftOut() {
    try (GenericApplicationContext context = new GenericApplicationContext()) {
      context.registerBean(Catalogue.class);
      context.refresh();

      assertThat(
              List.of(
                  context,
                  context.getBeanFactory(),
                  context.getEnvironment(),
                  context.getBean(Catalogue.class)))
          .allSatisfy(
              shared ->
                  assertThat(estimate(new Holder(shared))).isEqualTo(estimate(new Holder(null))));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLazyAopProxyStaysAsleep(boolean subclass) {
    var source =
        new AbstractLazyCreationTargetSource() {
          @Override
          public Class<?> getTargetClass() {
            return Titles.class;
          }

          @Override
          protected Object createObject() {
            return new Titles();
          }
        };
    ProxyFactory factory = new ProxyFactory(List.class, source);
    factory.setProxyTargetClass(subclass);
    List<?> proxy = (List<?>) factory.getProxy(getClass().getClassLoader());

    assertThat(estimate(proxy)).isLessThan(SMALL);
    assertThat(estimate(Collections.unmodifiableList(proxy))).isLessThan(SMALL);
    assertThat(source.isInitialized()).isFalse();
  }

  @Test
  void aProjectionCountsItsRow() {
    Map<String, Object> row = new HashMap<>(Map.of("image", new byte[LARGE]));
    Cover cover = new SpelAwareProxyProjectionFactory().createProjection(Cover.class, row);

    assertThat(estimate(cover)).isBetween((long) LARGE, LARGE + SMALL);
  }

  @Test
  void hibernatesProxiesAndCollectionsStayAsleepAndCountOnceLoaded() {
    try (SessionFactory database = database()) {
      database.inTransaction(
          session -> {
            Volume volume = session.find(Volume.class, 1L);
            assertCountsOnlyOnceLoaded(volume, volume.shelf);
          });
      database.inTransaction(
          session -> {
            Shelf shelf = session.find(Shelf.class, 1L);
            assertCountsOnlyOnceLoaded(
                List.of(shelf, Collections.unmodifiableList(shelf.volumes)), shelf.volumes);
          });
    }
  }

  @Test
  void aJpaProjectionCountsItsRowAndNotTheMetamodel() {
    try (SessionFactory database = database();
        EntityManager entities = database.createEntityManager()) {
      Shelves shelves = new JpaRepositoryFactory(entities).getRepository(Shelves.class);

      assertThat(List.of(shelves.findPhotoById(1), shelves.byQuery(), shelves.byNativeQuery()))
          .allSatisfy(row -> assertThat(estimate(row)).isBetween((long) LARGE, LARGE + SMALL));
    }
  }

  /** Returns a database that holds one shelf with one volume. */
  private static SessionFactory database() {
    SessionFactory database =
        new Configuration()
            .addAnnotatedClass(Shelf.class)
            .addAnnotatedClass(Volume.class)
            .setProperty("hibernate.connection.url", "jdbc:h2:mem:shelves")
            .setProperty("hibernate.hbm2ddl.auto", "create")
            .buildSessionFactory();
    database.inTransaction(
        session -> {
          Volume volume = new Volume();
          volume.shelf = new Shelf();
          volume.shelf.photo = new byte[LARGE];
          session.persist(volume.shelf);
          session.persist(volume);
        });
    return database;
  }

  private static void assertCountsOnlyOnceLoaded(Object value, Object lazy) {
    assertThat(estimate(value)).isBetween((long) LARGE, LARGE + SMALL);
    assertThat(Hibernate.isInitialized(lazy)).isFalse();

    Hibernate.initialize(lazy);

    assertThat(estimate(value)).isBetween(2L * LARGE, 2L * LARGE + SMALL);
  }
}

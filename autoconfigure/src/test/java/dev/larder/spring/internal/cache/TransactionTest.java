package dev.larder.spring.internal.cache;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.EnumSource.Mode.MATCH_ANY;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_NESTED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRES_NEW;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_SUPPORTS;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabase;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

class TransactionTest extends CachingTest {
  private final EmbeddedDatabase database =
      new EmbeddedDatabaseBuilder()
          .setType(EmbeddedDatabaseType.H2)
          .generateUniqueName(true)
          .build();
  private final JdbcTemplate jdbc = new JdbcTemplate(database);
  private final DataSourceTransactionManager transactions =
      new DataSourceTransactionManager(database);

  @BeforeEach
  void startOnADatabase() {
    jdbc.execute("create table book (title varchar) as select 'old'");
    source.row = () -> jdbc.queryForObject("select title from book", String.class);
    TestPropertyValues.of("larder.transaction-aware=true").applyTo(context);
    start("ttl=1m", "stale-if-error=10m");
  }

  @AfterEach
  void leavesNothingOnTheThread() {
    database.shutdown();
    assertThat(TransactionSynchronizationManager.getResourceMap()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void readerBetweenEvictAndCommitLeavesNoOldRowBehind(Style style) {
    TransactionStatus writer = begin();
    write("new");
    books.evict(KEY);

    assertThat(elsewhere(style)).isEqualTo("old");
    assertThat(isCached()).isTrue();
    transactions.commit(writer);

    assertThat(style.get(books, KEY)).isEqualTo("new");
  }

  @Test
  void readerThatEndsAfterTheCommitStoresNothing() {
    TransactionStatus writer = begin();
    write("new");
    books.evict(KEY);
    Pause pause = source.pauseNextRead();
    Call<String> reader = startHeld(Style.PLAIN, pause);

    transactions.commit(writer);
    pause.resume();

    assertThat(reader.result()).isEqualTo("old");
    assertThat(isCached()).isFalse();
  }

  @Test
  void changesWaitForTheCommitAndKeepTheirOrder() {
    cache().put("before", "value");
    TransactionStatus writer = begin();
    books.update("cleared", "value");
    books.clear();
    books.update("evicted", "value");
    books.evict("evicted");
    books.update(KEY, "new");
    assertThat(cache().getNativeCache().keys()).containsExactly("before");

    transactions.commit(writer);

    assertThat(cache().getNativeCache().keys()).containsExactly(KEY);
  }

  @Test
  void changesVanishOnRollback() {
    books.plain(KEY);
    TransactionStatus writer = begin();
    books.update(KEY, "new");
    books.evict(KEY);
    books.clear();

    transactions.rollback(writer);

    assertThat(cache().get(KEY, String.class)).isEqualTo("old");
  }

  @ParameterizedTest
  @EnumSource
  void fillWaitsForTheCommit(Style style) {
    TransactionStatus reader = begin();
    assertThat(style.get(books, KEY)).isEqualTo("old");
    assertThat(isCached()).isFalse();

    transactions.commit(reader);

    assertThat(isCached()).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void uncommittedRowNeverEntersEvenIfItsLoadEndsAfterTheRollback(Style style) {
    TransactionStatus writer = begin();
    write("uncommitted");
    assertThat(style.get(books, KEY)).isEqualTo("uncommitted");
    Pause pause = source.pauseNextRead();
    Call<String> late = Style.FUTURE.start(books, KEY);

    transactions.rollback(writer);
    pause.resume();

    assertThat(late.result()).isEqualTo("uncommitted");
    assertThat(isCached()).isFalse();
  }

  @Test
  void loadThatEndsAfterTheCommitIsStored() {
    TransactionStatus reader = begin();
    Pause pause = source.pauseNextRead();
    Call<String> late = Style.FUTURE_SYNC.start(books, KEY);

    transactions.commit(reader);
    pause.resume();

    assertThat(late.result()).isEqualTo("old");
    assertThat(cached()).isEqualTo("old");
  }

  @ParameterizedTest
  @EnumSource
  void waitingFillIsVoidedByAChangeElsewhere(Style style) {
    TransactionStatus reader = begin();
    style.get(books, KEY);

    Call.onNewThread(() -> cache().evictIfPresent(KEY)).result();
    transactions.commit(reader);

    assertThat(isCached()).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void transactionReadsItsOwnChangeFromTheDatabase(Style style) {
    style.get(books, KEY);
    style.get(books, "other");
    TransactionStatus writer = begin();
    write("new");
    books.evict(KEY);

    assertThat(style.get(books, KEY)).isEqualTo("new");
    assertThat(style.get(books, "other")).isEqualTo("old");
    assertThat(elsewhere(style)).isEqualTo("old");
    books.clear();
    assertThat(style.get(books, "other")).isEqualTo("new");
    transactions.rollback(writer);
  }

  @Test
  void immediateRemovalsActAtOnceAndAgainAtTheCommit() {
    for (Runnable removal : List.<Runnable>of(() -> books.evictFirst(KEY), books::clearFirst)) {
      books.update(KEY, "old");
      TransactionStatus writer = begin();

      removal.run();
      assertThat(isCached()).isFalse();
      elsewhere(Style.PLAIN);
      assertThat(isCached()).isTrue();
      transactions.commit(writer);

      assertThat(isCached()).isFalse();
    }
  }

  @ParameterizedTest
  @EnumSource(mode = MATCH_ANY, names = Style.WITH_SYNC)
  void writerDoesNotShareItsLoad(Style style) {
    Pause pause = source.pauseNextRead();
    Call<String> writer =
        Call.onNewThread(
            () -> {
              TransactionStatus transaction = begin();
              write("uncommitted");
              String seen = style.get(books, KEY);
              transactions.rollback(transaction);
              return seen;
            });
    pause.awaitReached();

    assertThat(style.get(books, KEY)).isEqualTo("old");
    pause.resume();

    assertThat(writer.result()).isEqualTo("uncommitted");
    assertThat(style.get(books, KEY)).isEqualTo("old");
  }

  @ParameterizedTest
  @EnumSource(mode = MATCH_ANY, names = Style.WITH_SYNC)
  void readOnlyTransactionSharesItsLoadButStoresItAtTheCommit(Style style) {
    Pause loading = source.pauseNextRead();
    Pause committing = new Pause();
    Call<String> reader =
        Call.onNewThread(
            () -> {
              DefaultTransactionDefinition readOnly = new DefaultTransactionDefinition();
              readOnly.setReadOnly(true);
              TransactionStatus transaction = transactions.getTransaction(readOnly);
              String seen = style.get(books, KEY);
              committing.block();
              transactions.commit(transaction);
              return seen;
            });
    loading.awaitReached();
    Call<String> waiter = style.start(books, KEY).awaitWaiting();

    loading.resume();
    assertThat(waiter.result()).isEqualTo("old");
    assertThat(isCached()).isFalse();
    committing.resume();

    assertThat(reader.result()).isEqualTo("old");
    assertThat(isCached()).isTrue();
    assertThat(source.reads).hasValue(1);
  }

  @ParameterizedTest
  @EnumSource(mode = MATCH_ANY, names = Style.WITH_SYNC)
  void oldValueStandsInForAFailureInsideATransaction(Style style) {
    style.get(books, KEY);
    pass(ofSeconds(61));
    source.failure = new IllegalStateException("down");
    TransactionStatus transaction = begin();

    try {
      assertThat(style.get(books, KEY)).isEqualTo("old");
    } finally {
      transactions.commit(transaction);
    }
  }

  @Test
  void innerTransactionCommitsItsOwnChangesOnly() {
    TransactionStatus outer = begin();
    books.update("before", "value");
    TransactionStatus inner = begin(PROPAGATION_REQUIRES_NEW);
    books.update("inner", "value");
    transactions.commit(inner);
    books.update("after", "value");

    transactions.rollback(outer);

    assertThat(cache().getNativeCache().keys()).containsExactly("inner");
  }

  @ParameterizedTest
  @CsvSource({
    "evict, PROPAGATION_REQUIRES_NEW",
    "put, PROPAGATION_REQUIRES_NEW",
    "clear, PROPAGATION_REQUIRES_NEW",
    "evict, PROPAGATION_NOT_SUPPORTED"
  })
  void changeByAMethodThatCommitsByItselfOutlastsItsCallersRollback(String change, String mode) {
    TransactionTemplate own = new TransactionTemplate(transactions);
    own.setPropagationBehaviorName(mode);
    Runnable work = () -> own.executeWithoutResult(status -> write("new"));
    books.plain(KEY);
    TransactionStatus caller = begin();

    switch (change) {
      case "evict" -> books.evictAfter(KEY, work);
      case "put" -> books.updateAfter(KEY, work);
      default -> books.clearAfter(work);
    }

    assertThat(elsewhere(Style.PLAIN)).isEqualTo("new");
    transactions.rollback(caller);
    assertThat(books.plain(KEY)).isEqualTo("new");
  }

  @Test
  void rollbackToASavepointDropsWhatFollowedIt() {
    TransactionStatus outer = begin();
    for (String kept : List.of("first", "second")) {
      TransactionStatus nested = begin(PROPAGATION_NESTED);
      books.update("dropped put", "value");
      books.plain("dropped fill");
      transactions.rollback(nested);
      books.update(kept, "value");
    }
    books.plain(KEY);

    transactions.commit(outer);

    assertThat(cache().getNativeCache().keys()).containsExactlyInAnyOrder("first", "second", KEY);
  }

  @Test
  void scopeWithoutARealTransactionDefersNothing() {
    TransactionStatus scope = begin(PROPAGATION_SUPPORTS);
    books.update(KEY, "new");

    transactions.rollback(scope);

    assertThat(cached()).isEqualTo("new");
  }

  @Test
  void afterCommitCallbacksSeeTheChangesAndMayMakeMore() {
    List<String> seen = new ArrayList<>();
    TransactionStatus writer = begin();
    TransactionSynchronizationManager.registerSynchronization(
        new TransactionSynchronization() {
          @Override
          public void afterCommit() {
            seen.add(books.plain(KEY));
            books.update(KEY, "newer");
          }
        });
    books.update(KEY, "new");

    transactions.commit(writer);

    assertThat(seen).containsExactly("new");
    assertThat(cached()).isEqualTo("newer");
  }

  @Test
  void commitWithAnUnknownOutcomeDropsTheChangedKeys() {
    books.plain(KEY);
    books.plain("untouched");
    TransactionStatus writer = begin();
    books.update(KEY, "new");
    books.plain("filled");
    jdbc.execute("shutdown");

    assertThatThrownBy(() -> transactions.commit(writer))
        .isInstanceOf(TransactionSystemException.class);

    assertThat(cache().getNativeCache().keys()).containsExactly("untouched");
  }

  @Test
  void longTransactionKeepsOnlyItsNewestFills() {
    TransactionStatus batch = begin();
    List<Integer> stored = new ArrayList<>();
    for (int i = 0; i < PendingWrites.MAX_FILLS + 5; i++) {
      int fill = i;
      PendingWrites.join().fill(() -> stored.add(fill));
    }

    transactions.commit(batch);

    assertThat(stored).hasSize(PendingWrites.MAX_FILLS).startsWith(5);
  }

  @Test
  void nullKeyIsRefusedAtOnceAndNotAtTheCommit() {
    TransactionStatus writer = begin();

    assertThatNullPointerException().isThrownBy(() -> cache().put(null, "value"));
    transactions.commit(writer);
  }

  private TransactionStatus begin() {
    return begin(PROPAGATION_REQUIRED);
  }

  private TransactionStatus begin(int propagation) {
    return transactions.getTransaction(new DefaultTransactionDefinition(propagation));
  }

  private void write(String title) {
    jdbc.update("update book set title = ?", title);
  }

  private String elsewhere(Style style) {
    return Call.onNewThread(() -> style.get(books, KEY)).result();
  }
}

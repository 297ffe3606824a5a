package dev.larder.spring.internal.cache;

import org.springframework.transaction.NoTransactionException;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.support.ResourceHolderSupport;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Tells whether this thread's transaction can only roll back. It works without spring-tx too. */
public final class Rollbacks {
  private static final boolean POSSIBLE = CacheAdapter.supportsTransactions();

  private Rollbacks() {}

  public static boolean isCertain() {
    return POSSIBLE && WithTransactions.isRollbackOnly();
  }

  /** Apart, so that the JVM needs the classes of spring-tx only where they are. */
  private static final class WithTransactions {
    static boolean isRollbackOnly() {
      if (!TransactionSynchronizationManager.isActualTransactionActive()) {
        return false;
      }
      try {
        return TransactionAspectSupport.currentTransactionStatus().isRollbackOnly();
      } catch (NoTransactionException begunByATemplate) {
        return TransactionSynchronizationManager.getResourceMap().values().stream()
            .anyMatch(held -> held instanceof ResourceHolderSupport each && each.isRollbackOnly());
      }
    }
  }
}

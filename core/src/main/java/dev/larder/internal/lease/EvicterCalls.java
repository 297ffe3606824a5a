package dev.larder.internal.lease;

import dev.larder.Evicter;
import dev.larder.RemovalCause;
import dev.larder.internal.store.Locking;
import dev.larder.internal.store.Store;
import dev.larder.internal.support.FailureLog;
import dev.larder.internal.support.HashedQueue;
import dev.larder.internal.support.SerialQueue;
import dev.larder.internal.support.Trouble;

/**
 * Keeps an {@link Evicter} informed, and acts on its answers. Calls are queued under the lock,
 * which fixes their order, and made after its release.
 */
public final class EvicterCalls<K> implements LeaseWatcher<K> {
  private final Evicter<? super K> evicter;
  private final Locking locking;
  private final Store<K, ?> store;
  private final FailureLog log;
  private final SerialQueue calls;
  private final HashedQueue<LeasedKey> leasedKeys = new HashedQueue<>();

  public EvicterCalls(
      Evicter<? super K> evicter, Locking locking, Store<K, ?> store, FailureLog log) {
    this.evicter = evicter;
    this.locking = locking;
    this.store = store;
    this.log = log;
    calls = SerialQueue.of(evicter);
  }

  @Override
  public Watch watch(K key, int hash) {
    LeasedKey leased = leasedKeys.find(key, hash);
    return leased != null ? leased : new LeasedKey(key, hash);
  }

  @Override
  public void deliver() {
    if (calls.size() > SerialQueue.LIMIT) {
      log.note(Trouble.SLOW_EVICTER, null);
      log.tellNews();
    }
    try {
      calls.drain();
    } catch (OutOfMemoryError | StackOverflowError notBegun) {
      // The calls stay queued, and go with the next lease or release.
    }
  }

  @Override
  public int waiting() {
    return calls.size();
  }

  private void askToEvict(K key, int hash) {
    if (evicter.shouldEvict(key)) {
      locking.run(
          () -> {
            if (leasedKeys.find(key, hash) == null) {
              store.remove(key, hash, RemovalCause.RELEASED);
            }
          });
    }
  }

  private SerialQueue.Call call(Runnable userCode) {
    return new SerialQueue.Call() {
      @Override
      protected void run() {
        try {
          userCode.run();
        } catch (Throwable failure) {
          log.report("the evicter failed", failure);
        }
      }
    };
  }

  /** A key from its first lease to its last release, with the calls for both made in advance. */
  private final class LeasedKey extends HashedQueue.Node<LeasedKey> implements Watch {
    final K key;
    private final SerialQueue.Call first;
    private final SerialQueue.Call last;
    private final SerialQueue.Call ask;
    private int leases;

    LeasedKey(K key, int hash) {
      super(hash);
      this.key = key;
      first = call(() -> evicter.onFirstLease(key));
      last = call(() -> evicter.onLastRelease(key));
      ask = call(() -> askToEvict(key, hash));
    }

    @Override
    protected K key() {
      return key;
    }

    @Override
    public void leased() {
      if (leases++ == 0) {
        leasedKeys.add(this);
        calls.add(first);
      }
    }

    @Override
    public void released() {
      if (--leases == 0) {
        HashedQueue.remove(this);
        calls.add(last);
        calls.add(ask);
      }
    }
  }
}

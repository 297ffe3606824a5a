package dev.larder.internal;

import dev.larder.Larder;
import dev.larder.internal.support.Chore;

/**
 * A cache whose hits skip a fake clock as a busy cache's skip the real one. A leap of that clock
 * stands for many ticks, so the test says when one comes.
 */
public final class FakeClockCache<K, V> {
  public final Engine<K, V> engine;
  private final Assembly<K, V> pieces;

  public FakeClockCache(Larder.Builder<K, V> builder) {
    pieces = new Assembly<>(((EngineBuilder<K, V>) builder).settings());
    engine = new Engine<>(pieces);
    afterLeap();
  }

  public void beforeLeap() {
    pieces.shortcut.ticksInDoubt();
  }

  /** Does one tick's sweep here, leaving the hooks to the background. */
  public void sweepAsTheExpiryThread() {
    pieces.sweeper.tick();
    while (pieces.sweeper.step() != Chore.Progress.DONE) {
      Thread.onSpinWait();
    }
  }

  public void afterLeap() {
    if (pieces.settings.timeSource() != null) {
      pieces.shortcut.tick();
      pieces.shortcut.open(pieces.rules.now());
    }
  }
}

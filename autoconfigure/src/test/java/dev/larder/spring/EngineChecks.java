package dev.larder.spring;

import static net.bytebuddy.matcher.ElementMatchers.isConstructor;
import static net.bytebuddy.matcher.ElementMatchers.named;

import dev.larder.internal.Engine;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.agent.ByteBuddyAgent;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.dynamic.loading.ClassReloadingStrategy;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Checks the invariants of every cache after each test of this module. JUnit finds this class by
 * itself, so no test can forget it.
 *
 * <p>Tests make their contexts in many ways and mostly close them before they end, which empties
 * the caches. So {@link Engine} is instrumented to report here as it is made and before it closes.
 */
public final class EngineChecks implements AfterEachCallback {
  /** Weak, because some tests wait for a cache or its class loader to be collected. */
  private static final Set<Engine<?, ?>> open =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  private static final Queue<RuntimeException> faults = new ConcurrentLinkedQueue<>();

  /** For JUnit, which makes one before the first test. */
  public EngineChecks() {
    new ByteBuddy()
        .redefine(Engine.class)
        .visit(Advice.to(AfterConstructor.class).on(isConstructor()))
        .visit(Advice.to(BeforeClose.class).on(named("close")))
        .make()
        .load(Engine.class.getClassLoader(), ClassReloadingStrategy.of(ByteBuddyAgent.install()));
  }

  static final class AfterConstructor {
    @Advice.OnMethodExit
    static void run(@Advice.This Engine<?, ?> engine) {
      made(engine);
    }
  }

  static final class BeforeClose {
    @Advice.OnMethodEnter
    static void run(@Advice.This Engine<?, ?> engine) {
      closing(engine);
    }
  }

  /** Public because the call is copied into {@link Engine}. */
  public static void made(Engine<?, ?> engine) {
    open.add(engine);
  }

  /** Public because the call is copied into {@link Engine}. */
  public static void closing(Engine<?, ?> engine) {
    if (open.remove(engine)) {
      verify(engine);
    }
  }

  @Override
  public void afterEach(ExtensionContext test) {
    requireNoFault();
  }

  /** Fails if an open cache is inconsistent, or one was that has closed since the last call. */
  static void requireNoFault() {
    new ArrayList<>(open).forEach(EngineChecks::verify);
    RuntimeException first = faults.peek();
    faults.clear();
    if (first != null) {
      throw new AssertionError(first.getMessage(), first);
    }
  }

  /** Keeps a fault for later, since Spring would only log what a closing bean throws. */
  private static void verify(Engine<?, ?> engine) {
    try {
      engine.upkeep().verify();
    } catch (RuntimeException fault) {
      faults.add(fault);
      // One broken cache in a shared context must not fail every later test.
      open.remove(engine);
    }
  }
}

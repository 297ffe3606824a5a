package dev.larder.concurrent;

import dev.larder.concurrent.CacheModel.Call;
import dev.larder.concurrent.History.Event;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionResult;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.kotlinx.lincheck.execution.ResultWithClock;
import org.jetbrains.kotlinx.lincheck.util.ExceptionResult;
import org.jetbrains.kotlinx.lincheck.util.ValueResult;
import org.jetbrains.lincheck.datastructures.verifier.CachedVerifier;

/** Judges Lincheck's runs by {@link CacheModel}. Its own verifier needs a deterministic model. */
public final class AnyVictimVerifier extends CachedVerifier {

  /** Lincheck calls this with a sequential specification, which is of no use here. */
  public AnyVictimVerifier(Class<?> specification) {}

  @Override
  public boolean verifyResultsImpl(ExecutionScenario scenario, ExecutionResult results) {
    List<List<Event>> threads = new ArrayList<>();
    for (int thread = 0; thread < scenario.getNThreads(); thread++) {
      List<Actor> actors = scenario.getThreads().get(thread);
      List<Event> events = new ArrayList<>();
      for (int i = 0; i < actors.size(); i++) {
        ResultWithClock outcome = results.getThreadsResultsWithClock().get(thread).get(i);
        if (outcome.getResult() instanceof ExceptionResult) {
          return false;
        }
        Actor actor = actors.get(i);
        Object result = outcome.getResult() instanceof ValueResult value ? value.getValue() : null;
        events.add(
            new Event(
                new Call(thread, actor.getMethod().getName(), actor.getArguments(), result),
                Arrays.stream(outcome.getClockOnStart().getClock()).boxed().toList()));
      }
      threads.add(events);
    }
    return new History(threads).isLinearizable();
  }
}

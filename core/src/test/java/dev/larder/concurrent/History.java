package dev.larder.concurrent;

import dev.larder.concurrent.CacheModel.Call;
import dev.larder.concurrent.CacheModel.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What some threads did to a cache, to be explained by some order of {@link CacheModel}'s steps.
 */
record History(List<List<Event>> threads) {

  /** A call, and how many calls each thread is known to have finished before it began. */
  record Event(Call call, List<Integer> after) {}

  private record Position(CacheModel state, List<Integer> finished, List<Boolean> begun) {}

  boolean isLinearizable() {
    int count = threads.size();
    return leadsToTheEnd(
        new Position(
            CacheModel.EMPTY, Collections.nCopies(count, 0), Collections.nCopies(count, false)),
        new HashSet<>());
  }

  private boolean leadsToTheEnd(Position at, Set<Position> tried) {
    if (!tried.add(at)) {
      return false;
    }
    boolean atTheEnd = true;
    for (int thread = 0; thread < threads.size(); thread++) {
      int finished = at.finished().get(thread);
      if (finished < threads.get(thread).size()) {
        atTheEnd = false;
        for (Step step : steps(at, thread, threads.get(thread).get(finished))) {
          Position next =
              new Position(
                  step.state(),
                  with(at.finished(), thread, step.last() ? finished + 1 : finished),
                  with(at.begun(), thread, !step.last()));
          if (leadsToTheEnd(next, tried)) {
            return true;
          }
        }
      }
    }
    return atTheEnd;
  }

  private List<Step> steps(Position at, int thread, Event event) {
    boolean due =
        IntStream.range(0, threads.size())
            .allMatch(other -> at.finished().get(other) >= event.after().get(other));
    return due ? at.state().steps(event.call(), at.begun().get(thread)) : List.of();
  }

  private static <T> List<T> with(List<T> list, int index, T element) {
    List<T> copy = new ArrayList<>(list);
    copy.set(index, element);
    return copy;
  }
}

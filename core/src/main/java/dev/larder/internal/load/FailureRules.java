package dev.larder.internal.load;

import java.util.List;
import java.util.function.UnaryOperator;

/**
 * How to read what a loader has thrown.
 *
 * @param answers the exceptions by which a source says that a value is no more
 * @param unwrapping takes off whatever an adapter has put around the source's own exception
 */
public record FailureRules(
    List<Class<? extends Throwable>> answers, UnaryOperator<Throwable> unwrapping) {

  /** Tells whether the failure is an answer, which no old value may hide. */
  public boolean isAnswer(Throwable failure) {
    boolean named = false;
    for (int i = 0; i < answers.size(); i++) {
      named |= answers.get(i).isInstance(unwrapping.apply(failure));
    }
    return named;
  }
}

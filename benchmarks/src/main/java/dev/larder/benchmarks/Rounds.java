package dev.larder.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** The times of several {@link Contestant#round}s of one call. */
public final class Rounds {
  private final List<double[]> rounds = new ArrayList<>();

  public void add(double[] nanos) {
    rounds.add(nanos);
  }

  /** Returns the median of a figure that is worked out from each round. */
  public double median(ToDoubleFunction<double[]> figure) {
    return sorted(figure)[rounds.size() / 2];
  }

  /** Returns the median of such a figure and its quartiles, as text. */
  public String spread(ToDoubleFunction<double[]> figure) {
    double[] all = sorted(figure);
    int count = all.length;
    return String.format(
        Locale.ROOT, "%.2f (%.2f to %.2f)", all[count / 2], all[count / 4], all[3 * count / 4]);
  }

  private double[] sorted(ToDoubleFunction<double[]> figure) {
    return rounds.stream().mapToDouble(figure).sorted().toArray();
  }
}

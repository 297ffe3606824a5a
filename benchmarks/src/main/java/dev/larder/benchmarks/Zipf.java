package dev.larder.benchmarks;

import java.util.SplittableRandom;

/** Draws numbers whose popularity follows Zipf's law. */
public final class Zipf {
  /** A prime, by which popular numbers are spread over the range instead of lying side by side. */
  private static final long STRIDE = 2_654_435_761L;

  private Zipf() {}

  /** Returns this many draws from 0 to below the range, with an exponent of 0.99. */
  public static int[] draw(int count, int range, long seed) {
    return draw(count, range, 0.99, seed);
  }

  /** As {@link #draw(int, int, long)}, with an exponent below 1. */
  public static int[] draw(int count, int range, double exponent, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] draws = new int[count];
    for (int i = 0; i < count; i++) {
      draws[i] = (int) (rank(random, range, exponent) * STRIDE % range);
    }
    return draws;
  }

  /** Inverts the integral of x^-s from 1/2 to range + 1/2, and rejects what that overweights. */
  private static long rank(SplittableRandom random, int range, double exponent) {
    double low = integral(0.5, exponent);
    double high = integral(range + 0.5, exponent);
    while (true) {
      double area = random.nextDouble(low, high);
      long rank = Math.round(Math.pow(area * (1 - exponent), 1 / (1 - exponent)));
      if (area >= integral(rank + 0.5, exponent) - Math.pow((double) rank, -exponent)) {
        return rank;
      }
    }
  }

  private static double integral(double x, double exponent) {
    return Math.pow(x, 1 - exponent) / (1 - exponent);
  }
}

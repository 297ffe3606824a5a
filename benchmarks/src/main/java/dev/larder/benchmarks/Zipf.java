package dev.larder.benchmarks;

import java.util.SplittableRandom;

/** Draws numbers whose popularity follows Zipf's law with an exponent of 0.99. */
public final class Zipf {
  private static final double EXPONENT = 0.99;

  /** A prime, by which popular numbers are spread over the range instead of lying side by side. */
  private static final long STRIDE = 2_654_435_761L;

  private Zipf() {}

  /** Returns this many draws from 0 to below the range. */
  public static int[] draw(int count, int range, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] draws = new int[count];
    for (int i = 0; i < count; i++) {
      draws[i] = (int) (rank(random, range) * STRIDE % range);
    }
    return draws;
  }

  /** Inverts the integral of x^-s from 1/2 to range + 1/2, and rejects what that overweights. */
  private static long rank(SplittableRandom random, int range) {
    double low = integral(0.5);
    double high = integral(range + 0.5);
    while (true) {
      double area = random.nextDouble(low, high);
      long rank = Math.round(Math.pow(area * (1 - EXPONENT), 1 / (1 - EXPONENT)));
      if (area >= integral(rank + 0.5) - Math.pow((double) rank, -EXPONENT)) {
        return rank;
      }
    }
  }

  private static double integral(double x) {
    return Math.pow(x, 1 - EXPONENT) / (1 - EXPONENT);
  }
}

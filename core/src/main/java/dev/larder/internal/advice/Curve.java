package dev.larder.internal.advice;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The hit ratios that an LRU cache would have at several bounds, whatever the cache's own policy.
 *
 * @param points by rising bound: 1/4, 1/2, 1, 2 and 4 times the present one, less any that round to
 *     the same; empty if there is no curve
 * @param reason a sentence that says why there is no curve, or null if there is one
 */
public record Curve(List<Point> points, @Nullable String reason) {

  /**
   * One point of a curve.
   *
   * @param maxWeight a bound, in the cache's own unit
   * @param hitRatio from 0 to 1
   */
  public record Point(long maxWeight, double hitRatio) {}

  /** Copies the points. */
  public Curve {
    points = List.copyOf(points);
  }

  static Curve none(String reason) {
    return new Curve(List.of(), reason);
  }
}

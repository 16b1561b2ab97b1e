package dev.reusecast.trainer;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Lloyd's K-means on a line, started from centres spread evenly over the distinct values. */
final class KMeans {
  private static final int MAX_CLUSTERS = 12;
  private static final int MAX_ROUNDS = 100;

  /** k is the smallest that leaves no more than this share of the variance within clusters. */
  private static final double UNEXPLAINED = 0.02;

  private final double[] sorted;
  private final double[] distinct;

  KMeans(double[] values) {
    sorted = Arrays.stream(values).sorted().toArray();
    distinct = Arrays.stream(sorted).distinct().toArray();
  }

  /** At most {@code k} centres, ascending. With 0, k is chosen. */
  double[] centres(int k) {
    if (k > 0) {
      return fit(k);
    }
    double[] centres = fit(1);
    double allowed = UNEXPLAINED * error(centres);
    for (int more = 2; more <= MAX_CLUSTERS && error(centres) > allowed; more++) {
      centres = fit(more);
    }
    return centres;
  }

  private double[] fit(int k) {
    double[] centres =
        IntStream.range(0, k)
            .mapToDouble(i -> distinct[(int) ((i + 0.5) * distinct.length / k)])
            .distinct()
            .toArray();
    for (int round = 0; round < MAX_ROUNDS; round++) {
      double[] sums = new double[centres.length];
      int[] counts = new int[centres.length];
      int cluster = 0;
      for (double value : sorted) {
        cluster = nearest(centres, cluster, value);
        sums[cluster] += value;
        counts[cluster]++;
      }
      double[] moved =
          IntStream.range(0, sums.length)
              .filter(i -> counts[i] > 0)
              .mapToDouble(i -> sums[i] / counts[i])
              .toArray();
      if (Arrays.equals(moved, centres)) {
        break;
      }
      centres = moved;
    }
    return centres;
  }

  private double error(double[] centres) {
    double error = 0;
    int cluster = 0;
    for (double value : sorted) {
      cluster = nearest(centres, cluster, value);
      error += (value - centres[cluster]) * (value - centres[cluster]);
    }
    return error;
  }

  private static int nearest(double[] centres, int atLeast, double value) {
    int cluster = atLeast;
    while (cluster + 1 < centres.length && 2 * value > centres[cluster] + centres[cluster + 1]) {
      cluster++;
    }
    return cluster;
  }
}

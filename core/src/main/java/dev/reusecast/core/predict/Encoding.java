package dev.reusecast.core.predict;

import dev.reusecast.core.feature.Feature;
import dev.reusecast.core.feature.Octaves;
import java.util.List;

/**
 * How a row of features becomes a row of network inputs: the scaled features, then the cluster of
 * the address delta, scaled to [-1, 1].
 *
 * @param clusterCentres ascending, on the scale of the first input, which is the delta
 */
public record Encoding(List<Input> inputs, List<Float> clusterCentres) {
  /**
   * One input: the feature or its logarithm, held to the range seen in training, then scaled.
   *
   * @param whenInfinite the input for a distance that does not exist
   */
  public record Input(
      Feature feature,
      boolean logarithmic,
      float low,
      float high,
      float centre,
      float scale,
      float whenInfinite) {
    public float encode(float raw) {
      float value = logarithmic ? Octaves.signedLog(raw) : raw;
      value = value < low ? low : value > high ? high : value;
      return raw == Float.POSITIVE_INFINITY ? whenInfinite : (value - centre) * scale;
    }
  }

  public Encoding {
    inputs = List.copyOf(inputs);
    clusterCentres = List.copyOf(clusterCentres);
    if (inputs.isEmpty() || inputs.get(0).feature() != Feature.DELTA || clusterCentres.isEmpty()) {
      throw new IllegalArgumentException(
          "the inputs must start with the delta, and it needs clusters");
    }
  }

  public int width() {
    return inputs.size() + 1;
  }

  /** The cluster whose centre is nearest to an encoded delta. */
  public int cluster(float delta) {
    int cluster = 0;
    for (int i = 1; i < clusterCentres.size(); i++) {
      cluster += 2 * delta > clusterCentres.get(i - 1) + clusterCentres.get(i) ? 1 : 0;
    }
    return cluster;
  }

  /**
   * Encodes {@code count} rows from row {@code from} of the features to row {@code at} of {@code
   * out}.
   */
  public void encode(float[] features, int from, int count, float[] out, int at) {
    int width = width();
    float clusterStep = 2f / Math.max(1, clusterCentres.size() - 1);
    // A tile of rows stays in the first-level cache while each input passes over it.
    for (int start = 0; start < count; start += 64) {
      int end = Math.min(count, start + 64);
      for (int column = 0; column < inputs.size(); column++) {
        Input input = inputs.get(column);
        int source = input.feature().ordinal();
        for (int row = start; row < end; row++) {
          out[(at + row) * width + column] =
              input.encode(features[(from + row) * Feature.WIDTH + source]);
        }
      }
      for (int row = at + start; row < at + end; row++) {
        out[row * width + width - 1] = cluster(out[row * width]) * clusterStep - 1;
      }
    }
  }
}

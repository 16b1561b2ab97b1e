package dev.reusecast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KMeansTest {
  private static double[] around(double... centres) {
    SplittableRandom random = new SplittableRandom(1);
    return IntStream.range(0, 900)
        .mapToDouble(i -> centres[i % centres.length] + random.nextDouble(-0.1, 0.1))
        .toArray();
  }

  @Test
  void kIsChosenFromTheData() {
    assertThat(new KMeans(around(-9, 0, 7)).centres(0))
        .containsExactly(new double[] {-9, 0, 7}, within(0.02));
  }

  @Test
  void aGivenKIsKeptUnlessThereAreFewerValues() {
    assertThat(new KMeans(around(-9, 0, 7)).centres(2)).hasSize(2);
    assertThat(new KMeans(new double[] {1, 1, 1}).centres(5)).containsExactly(1);
  }
}

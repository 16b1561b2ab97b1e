package dev.reusecast.core.report;

import static dev.reusecast.core.cache.PolicyKind.ARC;
import static dev.reusecast.core.cache.PolicyKind.LRU;
import static dev.reusecast.core.cache.PolicyKind.OPT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.reusecast.core.cache.Tally;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GapClosedTest {
  private static List<Tally> tallies(List<Tally> arc) {
    return Stream.of(Examples.curve(LRU, 900, 200), Examples.curve(OPT, 100, 100), arc)
        .flatMap(List::stream)
        .toList();
  }

  @Test
  void sumsTheMissesBeforeDividing() {
    List<Tally> tallies = tallies(Examples.curve(ARC, 900, 110));
    assertThat(GapClosed.of(ARC, tallies)).hasValue(0.1);
    assertThat(GapClosed.of(LRU, tallies)).hasValue(0);
    assertThat(GapClosed.of(OPT, tallies)).hasValue(1);
  }

  @Test
  void isNegativeForAPolicyWorseThanLru() {
    assertThat(GapClosed.of(ARC, tallies(Examples.curve(ARC, 1000, 550)))).hasValue(-0.5);
  }

  @Test
  void leavesOutACacheThatCountedOtherAccesses() {
    List<Tally> arc = List.of(new Tally(ARC, 256, 1000, 500), new Tally(ARC, 1024, 10, 0));
    assertThat(GapClosed.of(ARC, tallies(arc))).hasValue(0.5);
  }

  @Test
  void doesNotExistWithoutAGapOrItsBounds() {
    assertThat(GapClosed.of(7, 7, 7)).isEmpty();
    assertThat(GapClosed.of(LRU, Examples.curve(LRU, 900))).isEmpty();
  }
}

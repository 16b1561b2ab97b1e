package dev.reusecast.core.plan;

import java.io.Serializable;
import java.util.List;
import java.util.TreeSet;

/**
 * What is simulated for one volume. Times count its accesses before any sampling.
 *
 * @param sizesBlocks ascending, without repeats
 * @param warmupAccesses how many of the first accesses are not scored
 * @param windowAccesses the length of the windows in which miss ratios are followed over time
 */
public record VolumePlan(List<Long> sizesBlocks, long warmupAccesses, long windowAccesses)
    implements Serializable {
  public VolumePlan {
    sizesBlocks = List.copyOf(new TreeSet<>(sizesBlocks));
  }

  /** The first time after {@code time} at which the warm-up or a window ends. */
  public long boundaryAfter(long time) {
    long windowEnd = (time / windowAccesses + 1) * windowAccesses;
    return time < warmupAccesses ? Math.min(windowEnd, warmupAccesses) : windowEnd;
  }
}

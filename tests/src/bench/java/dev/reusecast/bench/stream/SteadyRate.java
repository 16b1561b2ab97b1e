package dev.reusecast.bench.stream;

import java.util.function.LongConsumer;

/** A rate from reports of progress, which leaves out the first quarter of the work as warm-up. */
final class SteadyRate implements LongConsumer {
  private final long total;
  private long firstDone;
  private long firstNanos;
  private long lastDone;
  private long lastNanos;

  SteadyRate(long total) {
    this.total = total;
  }

  @Override
  public void accept(long done) {
    lastDone = done;
    lastNanos = System.nanoTime();
    if (firstDone < total / 4) {
      firstDone = done;
      firstNanos = lastNanos;
    }
  }

  double perSecond() {
    if (lastDone == firstDone) {
      throw new IllegalStateException("the run was too short to time; raise the scale");
    }
    return (lastDone - firstDone) * 1e9 / (lastNanos - firstNanos);
  }
}

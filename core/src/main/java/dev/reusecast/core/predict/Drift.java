package dev.reusecast.core.predict;

import dev.reusecast.core.feature.AccessBatch;
import dev.reusecast.core.feature.Octaves;
import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageWriter;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * How good the predictions are on the live stream. One access in 16 is looked at again 2^14
 * accesses later, when its forward reuse distance is known or known to be longer than that.
 */
public final class Drift {
  private static final int HORIZON_OCTAVE = 14;
  private static final int SPACING = 16;
  private static final int SLOTS = (1 << HORIZON_OCTAVE) / SPACING;

  private final long memorySamples;
  private final byte[] predicted = new byte[SLOTS];
  private final byte[] backward = new byte[SLOTS];
  private final byte[] actual = new byte[SLOTS];
  private long since;
  private long nextTime = -1;
  private long samples;
  private double modelError;
  private double recencyError;

  /** The errors are means over about the last {@code memoryAccesses}. */
  public Drift(long memoryAccesses) {
    this.memorySamples = memoryAccesses / SPACING;
  }

  public void accept(AccessBatch batch, Forecast forecast) {
    for (int i = 0; i < batch.size(); i++) {
      accept(batch, forecast, i);
    }
  }

  /** Takes one access of a batch. */
  public void accept(AccessBatch batch, Forecast forecast, int index) {
    long time = batch.firstTime() + index;
    if (time != nextTime) {
      since = time;
    }
    nextTime = time + 1;
    long distance = batch.distance(index);
    if ((time - distance) % SPACING == 0 && octave(distance) < HORIZON_OCTAVE) {
      actual[slot(time - distance)] = octave(distance);
    }
    if (time % SPACING == 0) {
      int slot = slot(time);
      if (time - since >= 1 << HORIZON_OCTAVE) {
        double weight = 1.0 / Math.min(++samples, memorySamples);
        modelError += weight * (Math.abs(predicted[slot] - actual[slot]) - modelError);
        recencyError += weight * (Math.abs(backward[slot] - actual[slot]) - recencyError);
      }
      predicted[slot] = octave((long) forecast.distances()[index]);
      backward[slot] = octave(distance);
      actual[slot] = HORIZON_OCTAVE;
    }
  }

  /** The mean error of the predicted distance in octaves; NaN until there is one. */
  public double modelErrorOctaves() {
    return samples == 0 ? Double.NaN : modelError;
  }

  /** The same for guessing that each block's last reuse distance repeats. */
  public double recencyErrorOctaves() {
    return samples == 0 ? Double.NaN : recencyError;
  }

  /** Whether the model's error is the greater by a margin, over enough samples to tell. */
  public boolean worseThanRecency(double marginOctaves) {
    return samples >= SLOTS && modelError > recencyError + marginOctaves;
  }

  public void save(PageWriter out) {
    LongStream.of(since, nextTime, samples).forEach(out::putLong);
    DoubleStream.of(modelError, recencyError)
        .mapToLong(Double::doubleToLongBits)
        .forEach(out::putLong);
    Stream.of(predicted, backward, actual).forEach(octaves -> out.putBytes(octaves, 0, SLOTS));
  }

  public void load(PageReader in) {
    since = in.getLong();
    nextTime = in.getLong();
    samples = in.getLong();
    modelError = Double.longBitsToDouble(in.getLong());
    recencyError = Double.longBitsToDouble(in.getLong());
    Stream.of(predicted, backward, actual).forEach(octaves -> in.getBytes(octaves, 0, SLOTS));
  }

  private static int slot(long time) {
    return (int) (time / SPACING % SLOTS);
  }

  private static byte octave(long distance) {
    return (byte)
        (distance == 0 ? HORIZON_OCTAVE : Math.min(HORIZON_OCTAVE, Octaves.floor(distance)));
  }
}

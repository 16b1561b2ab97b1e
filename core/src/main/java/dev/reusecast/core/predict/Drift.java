package dev.reusecast.core.predict;

import dev.reusecast.core.feature.AccessBatch;
import dev.reusecast.core.feature.Octaves;

/**
 * How good the predictions are on the live stream. One access in 16 is looked at again 2^14
 * accesses later, when its forward reuse distance is known or known to be longer than that. It is a
 * gauge only: nothing depends on it, and it starts afresh after a restore.
 */
public final class Drift {
  private static final int HORIZON_OCTAVE = 14;
  private static final int SPACING = 16;
  private static final int SLOTS = (1 << HORIZON_OCTAVE) / SPACING;
  private static final int MEMORY_SAMPLES = 4096;

  private final byte[] predicted = new byte[SLOTS];
  private final byte[] backward = new byte[SLOTS];
  private final byte[] actual = new byte[SLOTS];
  private long since;
  private long nextTime = -1;
  private long samples;
  private double modelError;
  private double recencyError;

  public void accept(AccessBatch batch, Forecast forecast) {
    if (batch.firstTime() != nextTime) {
      since = batch.firstTime();
    }
    nextTime = batch.firstTime() + batch.size();
    for (int i = 0; i < batch.size(); i++) {
      long time = batch.firstTime() + i;
      long distance = batch.distance(i);
      if ((time - distance) % SPACING == 0 && octave(distance) < HORIZON_OCTAVE) {
        actual[slot(time - distance)] = octave(distance);
      }
      if (time % SPACING == 0) {
        int slot = slot(time);
        if (time - since >= 1 << HORIZON_OCTAVE) {
          double weight = 1.0 / Math.min(++samples, MEMORY_SAMPLES);
          modelError += weight * (Math.abs(predicted[slot] - actual[slot]) - modelError);
          recencyError += weight * (Math.abs(backward[slot] - actual[slot]) - recencyError);
        }
        predicted[slot] = octave((long) forecast.distances()[i]);
        backward[slot] = octave(distance);
        actual[slot] = HORIZON_OCTAVE;
      }
    }
  }

  /** The recent mean error of the predicted distance in octaves; NaN until there is one. */
  public double modelErrorOctaves() {
    return samples == 0 ? Double.NaN : modelError;
  }

  /** The same for guessing that each block's last reuse distance repeats. */
  public double recencyErrorOctaves() {
    return samples == 0 ? Double.NaN : recencyError;
  }

  private static int slot(long time) {
    return (int) (time / SPACING % SLOTS);
  }

  private static byte octave(long distance) {
    return (byte)
        (distance == 0 ? HORIZON_OCTAVE : Math.min(HORIZON_OCTAVE, Octaves.floor(distance)));
  }
}

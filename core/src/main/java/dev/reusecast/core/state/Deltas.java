package dev.reusecast.core.state;

/**
 * Writes or reads one series of numbers as differences, in few bytes where those are small. The job
 * stands still while it saves its caches, for a time that follows their bytes.
 */
public final class Deltas {
  private long last;

  public void put(PageWriter out, long value) {
    long delta = value - last;
    out.putVarLong(delta << 1 ^ delta >> (Long.SIZE - 1));
    last = value;
  }

  public long get(PageReader in) {
    long zigzag = in.getVarLong();
    last += zigzag >>> 1 ^ -(zigzag & 1);
    return last;
  }
}

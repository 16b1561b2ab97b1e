package dev.reusecast.core.cache;

import dev.reusecast.core.feature.AccessBatch;
import dev.reusecast.core.predict.Forecast;
import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageWriter;
import org.jspecify.annotations.Nullable;

/**
 * The Adaptive Replacement Cache (Megiddo and Modha, FAST 2003, figure 4), with a real-valued
 * target. T1 holds blocks seen once and T2 those seen again; a hit among the ghosts of either, B1
 * or B2, moves the target size of T1 in its favour.
 */
final class Arc implements Policy {
  private static final int T1 = 0;
  private static final int T2 = 1;
  private static final int B1 = 2;
  private static final int B2 = 3;

  private final long sizeBlocks;
  private final BlockQueues blocks;
  private double target;

  Arc(long sizeBlocks) {
    this.sizeBlocks = sizeBlocks;
    this.blocks = new BlockQueues(4, sizeBlocks, sizeBlocks);
  }

  @Override
  public int misses(AccessBatch batch, @Nullable Forecast forecast) {
    int misses = 0;
    for (long block : batch.blocks()) {
      misses += hit(block) ? 0 : 1;
    }
    return misses;
  }

  private boolean hit(long block) {
    int node = blocks.find(block);
    if (node < 0) {
      admit(block);
      return false;
    }
    int queue = blocks.queueOf(node);
    if (queue == B1) { // case II
      target = Math.min((double) sizeBlocks, target + step(B2, B1));
      demote(false);
    } else if (queue == B2) { // case III
      target = Math.max(0, target - step(B1, B2));
      demote(true);
    }
    blocks.move(node, T2);
    return queue <= T2; // case I
  }

  /** Case IV. */
  private void admit(long block) {
    long once = (long) blocks.size(T1) + blocks.size(B1);
    long known = once + blocks.size(T2) + blocks.size(B2);
    if (blocks.size(T1) == sizeBlocks) {
      blocks.replace(blocks.oldest(T1), T1, block);
      return;
    }
    int forgotten =
        once == sizeBlocks
            ? blocks.oldest(B1)
            : known == 2 * sizeBlocks ? blocks.oldest(B2) : BlockIndex.NONE;
    if (known >= sizeBlocks) {
      demote(false);
    }
    if (forgotten >= 0) {
      blocks.replace(forgotten, T1, block);
    } else {
      blocks.add(T1, block);
    }
  }

  private double step(int other, int hit) {
    return blocks.size(other) > blocks.size(hit)
        ? blocks.size(other) / (double) blocks.size(hit)
        : 1;
  }

  /** The paper's REPLACE. */
  private void demote(boolean hitInB2) {
    int once = blocks.size(T1);
    boolean fromT1 =
        once > 0 && (once > target || (hitInB2 && once == target) || blocks.size(T2) == 0);
    blocks.move(blocks.oldest(fromT1 ? T1 : T2), fromT1 ? B1 : B2);
  }

  @Override
  public void save(PageWriter out) {
    out.putLong(Double.doubleToLongBits(target));
    blocks.save(out);
  }

  @Override
  public void load(PageReader in) {
    target = Double.longBitsToDouble(in.getLong());
    blocks.load(in);
  }
}

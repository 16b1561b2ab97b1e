package dev.reusecast.core.cache;

import dev.reusecast.core.feature.AccessBatch;
import dev.reusecast.core.predict.Forecast;
import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageWriter;
import org.jspecify.annotations.Nullable;

/**
 * The full 2Q (Johnson and Shasha, VLDB 1994), with Kin a quarter and Kout half of the size. A new
 * block passes through a FIFO queue, and enters the main LRU queue only if it returns as a ghost.
 */
final class TwoQueue implements Policy {
  private static final int IN = 0;
  private static final int GHOSTS = 1;
  private static final int MAIN = 2;

  private final long sizeBlocks;
  private final BlockQueues blocks;

  TwoQueue(long sizeBlocks) {
    this.sizeBlocks = sizeBlocks;
    this.blocks = new BlockQueues(3, sizeBlocks, sizeBlocks / 2 + 1);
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
      int forgotten = reclaim();
      if (forgotten >= 0) {
        blocks.replace(forgotten, IN, block);
      } else {
        blocks.add(IN, block);
      }
      return false;
    }
    int queue = blocks.queueOf(node);
    if (queue == GHOSTS) {
      // The ghost leaves its list first, so that the eviction does not push another one out.
      blocks.remove(node);
      int forgotten = reclaim();
      if (forgotten >= 0) {
        blocks.remove(forgotten);
      }
      blocks.add(MAIN, block);
    } else if (queue == MAIN) {
      blocks.move(node, MAIN);
    }
    return queue != GHOSTS;
  }

  /** The paper's reclaimfor. Returns the node that the caller is to drop, if there is one. */
  private int reclaim() {
    if (blocks.size(IN) + blocks.size(MAIN) < sizeBlocks) {
      return BlockIndex.NONE;
    }
    if (blocks.size(IN) <= sizeBlocks / 4) {
      return blocks.oldest(MAIN);
    }
    blocks.move(blocks.oldest(IN), GHOSTS);
    return blocks.size(GHOSTS) > sizeBlocks / 2 ? blocks.oldest(GHOSTS) : BlockIndex.NONE;
  }

  @Override
  public void save(PageWriter out) {
    blocks.save(out);
  }

  @Override
  public void load(PageReader in) {
    blocks.load(in);
  }
}

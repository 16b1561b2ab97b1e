package dev.reusecast.core.cache;

import dev.reusecast.core.feature.AccessBatch;
import dev.reusecast.core.predict.Forecast;
import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageWriter;
import org.jspecify.annotations.Nullable;

/** Evicts the least recently used block. */
final class Lru implements Policy {
  private final long sizeBlocks;
  private final BlockQueues blocks;

  Lru(long sizeBlocks) {
    this.sizeBlocks = sizeBlocks;
    this.blocks = new BlockQueues(1, sizeBlocks, 0);
  }

  @Override
  public int misses(AccessBatch batch, @Nullable Forecast forecast) {
    int misses = 0;
    for (long block : batch.blocks()) {
      misses += hit(block) ? 0 : 1;
    }
    return misses;
  }

  boolean hit(long block) {
    int node = blocks.find(block);
    if (node >= 0) {
      blocks.move(node, 0);
    } else if (blocks.size(0) < sizeBlocks) {
      blocks.add(0, block);
    } else {
      blocks.replace(blocks.oldest(0), 0, block);
    }
    return node >= 0;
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

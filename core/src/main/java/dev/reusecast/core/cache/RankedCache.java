package dev.reusecast.core.cache;

import dev.reusecast.core.feature.Octaves;
import dev.reusecast.core.predict.Forecast;
import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageWriter;
import java.util.Arrays;

/**
 * A cache that evicts the block whose forecast gives it the lowest level at its present age.
 *
 * <p>A level changes only when the age crosses a power of two. So blocks are kept in order of last
 * access, with a cursor for each such edge at the oldest block that has yet to cross it, and in one
 * FIFO queue for each level. Every step takes constant time.
 */
final class RankedCache {
  private static final int AGES = Forecast.AGES;

  private final long sizeBlocks;

  /** Younger blocks are not told apart by age: they are too small a share of the cache. */
  private final int firstEdge;

  /** The levels kept for a block: the one that it starts with, and one for each edge. */
  private final int width;

  private final BlockIndex index;
  private final Queues recency = new Queues(1);
  private final Queues ranks = new Queues(Forecast.LEVELS);
  private final int[] cursors;

  /** A bit for each level whose queue may hold blocks. */
  private final long[] occupied = new long[Forecast.LEVELS / Long.SIZE];

  private long[] times = new long[0];
  private byte[] levels = new byte[0];
  private byte[] edgesCrossed = new byte[0];
  private long nextAgeing;

  RankedCache(long sizeBlocks, int firstEdge) {
    this.sizeBlocks = sizeBlocks;
    this.firstEdge = firstEdge;
    this.width = AGES - firstEdge + 1;
    this.index = new BlockIndex(sizeBlocks, 2, this::grow);
    this.cursors = new int[width - 1];
    Arrays.fill(cursors, BlockIndex.NONE);
  }

  /**
   * Serves an access whose levels start at {@code forecast[row]}.
   *
   * @param byRecency whether to evict as LRU would, should that be needed
   */
  boolean hit(long block, long time, byte[] forecast, int row, boolean byRecency) {
    if (time >= nextAgeing) {
      age(time);
    }
    int node = index.find(block);
    boolean hit = node >= 0;
    if (hit) {
      detach(node);
    } else if (index.size() < sizeBlocks) {
      node = index.add(block);
    } else {
      node = byRecency ? recency.oldest(0) : lowestRanked();
      detach(node);
      index.reassign(node, block);
    }
    levels[node * width] = forecast[row];
    System.arraycopy(forecast, row + firstEdge, levels, node * width + 1, width - 1);
    append(node, time, 0);
    rank(node);
    return hit;
  }

  boolean contains(long block) {
    return index.find(block) >= 0;
  }

  private void age(long time) {
    nextAgeing = time + (1L << (firstEdge - 1));
    int oldest = recency.oldest(0);
    int edges =
        oldest < 0
            ? 0
            : Math.min(cursors.length, Octaves.floor(time - times[oldest]) - firstEdge + 1);
    for (int edge = 0; edge < edges; edge++) {
      long crossedBy = time - (1L << (firstEdge + edge));
      int node = cursors[edge];
      for (; node >= 0 && times[node] <= crossedBy; node = recency.newer(node)) {
        edgesCrossed[node] = (byte) (edge + 1);
        if (levels[node * width + edge] != levels[node * width + edge + 1]) {
          ranks.remove(node);
          rank(node);
        }
      }
      cursors[edge] = node;
    }
  }

  private void append(int node, long time, int crossed) {
    times[node] = time;
    edgesCrossed[node] = (byte) crossed;
    recency.append(0, node);
    for (int edge = crossed; edge < cursors.length && cursors[edge] < 0; edge++) {
      cursors[edge] = node;
    }
  }

  private void detach(int node) {
    for (int edge = edgesCrossed[node]; edge < cursors.length && cursors[edge] == node; edge++) {
      cursors[edge] = recency.newer(node);
    }
    recency.remove(node);
    ranks.remove(node);
  }

  private void rank(int node) {
    int level = Byte.toUnsignedInt(levels[node * width + edgesCrossed[node]]);
    ranks.append(level, node);
    occupied[level / Long.SIZE] |= 1L << level;
  }

  private int lowestRanked() {
    for (int word = 0; ; word++) {
      for (; occupied[word] != 0; occupied[word] &= occupied[word] - 1) {
        int node = ranks.oldest(word * Long.SIZE + Long.numberOfTrailingZeros(occupied[word]));
        if (node >= 0) {
          return node;
        }
      }
    }
  }

  private void grow(int nodes) {
    recency.grow(nodes);
    ranks.grow(nodes);
    times = Arrays.copyOf(times, nodes);
    levels = Arrays.copyOf(levels, Math.multiplyExact(nodes, width));
    edgesCrossed = Arrays.copyOf(edgesCrossed, nodes);
  }

  /** Writes the blocks by recency, each with its level for every age, then in order of eviction. */
  void save(PageWriter out) {
    out.putLong(nextAgeing);
    out.putLong(index.size());
    // The last element is the octave of age by which the block is ranked now.
    byte[] row = new byte[AGES + 1];
    for (int node = recency.oldest(0); node >= 0; node = recency.newer(node)) {
      Arrays.fill(row, 0, firstEdge, levels[node * width]);
      System.arraycopy(levels, node * width + 1, row, firstEdge, width - 1);
      row[AGES] = (byte) (firstEdge - 1 + edgesCrossed[node]);
      out.putLong(index.block(node));
      out.putLong(times[node]);
      out.putBytes(row, 0, row.length);
    }
    for (int level = 0; level < Forecast.LEVELS; level++) {
      for (int node = ranks.oldest(level); node >= 0; node = ranks.newer(node)) {
        out.putLong(index.block(node));
      }
    }
  }

  void load(PageReader in) {
    nextAgeing = in.getLong();
    int blocks = in.getInt();
    byte[] row = new byte[AGES + 1];
    for (int i = 0; i < blocks; i++) {
      int node = index.add(in.getLong());
      long time = in.getLong();
      in.getBytes(row, 0, row.length);
      levels[node * width] = row[0];
      System.arraycopy(row, firstEdge, levels, node * width + 1, width - 1);
      append(node, time, Math.max(0, row[AGES] - firstEdge + 1));
    }
    for (int i = 0; i < blocks; i++) {
      rank(index.find(in.getLong()));
    }
  }
}

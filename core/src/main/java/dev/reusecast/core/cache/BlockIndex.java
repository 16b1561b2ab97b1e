package dev.reusecast.core.cache;

import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * Gives blocks small numbers, nodes, by which a policy keeps its own arrays: a chained hash table
 * in primitive arrays. Neighbouring blocks hash to neighbouring buckets, because storage traces run
 * in sequences.
 *
 * <p>A link in a chain is one word: the node plus one, further bits of its block's hash, and a sign
 * that is set if the chain may go on. Most misses are thus settled by the bucket alone.
 */
final class BlockIndex {
  static final int NONE = -1;
  private static final int GOES_ON = Integer.MIN_VALUE;
  private static final int RUN_BITS = 4;
  private static final int FIRST_CAPACITY = 256;

  private final long maxNodes;
  private final double bucketsPerNode;
  private final IntConsumer onGrowth;
  private long[] blocks = new long[0];
  private int[] chain = new int[0];
  private int[] buckets = new int[0];
  private long range;
  private int nodeMask;
  private int hashMask;
  private int used;
  private int free = NONE;
  private int size;

  /** {@code onGrowth} is told each new capacity before a node beyond the old one is handed out. */
  BlockIndex(long maxNodes, double bucketsPerNode, IntConsumer onGrowth) {
    this.maxNodes = maxNodes;
    this.bucketsPerNode = bucketsPerNode;
    this.onGrowth = onGrowth;
    rehash();
  }

  int size() {
    return size;
  }

  long block(int node) {
    return blocks[node];
  }

  int find(long block) {
    long place = place(block);
    int link = buckets[bucket(place, block)];
    while (true) {
      int node = (link & nodeMask) - 1;
      if (((link ^ (int) place) & hashMask) == 0 && node >= 0 && blocks[node] == block) {
        return node;
      }
      if (link >= 0) {
        return NONE;
      }
      link = chain[node];
    }
  }

  int add(long block) {
    int node = free;
    if (node != NONE) {
      free = chain[node];
    } else {
      if (used == blocks.length) {
        grow();
      }
      node = used++;
    }
    size++;
    link(node, block);
    return node;
  }

  void remove(int node) {
    unlink(node);
    chain[node] = free;
    free = node;
    size--;
  }

  /** Hands a node over to another block. */
  void reassign(int node, long block) {
    unlink(node);
    link(node, block);
  }

  private void link(int node, long block) {
    long place = place(block);
    int bucket = bucket(place, block);
    int next = buckets[bucket];
    blocks[node] = block;
    chain[node] = next;
    buckets[bucket] = ((next | -next) & GOES_ON) | ((int) place & hashMask) | (node + 1);
  }

  private void unlink(int node) {
    int bucket = bucket(place(blocks[node]), blocks[node]);
    int before = (buckets[bucket] & nodeMask) - 1;
    if (before == node) {
      buckets[bucket] = chain[node];
      return;
    }
    while ((chain[before] & nodeMask) - 1 != node) {
      before = (chain[before] & nodeMask) - 1;
    }
    chain[before] = chain[node];
  }

  /** The upper half is the first bucket of the block's run, and the lower half more of its hash. */
  private long place(long block) {
    return (((block >>> RUN_BITS) * 0x9E3779B97F4A7C15L) >>> 32) * range;
  }

  private static int bucket(long place, long block) {
    return (int) (place >>> 32) + ((int) block & ((1 << RUN_BITS) - 1));
  }

  private void grow() {
    int capacity = (int) Math.min(maxNodes, Math.max(FIRST_CAPACITY, 2L * used));
    blocks = Arrays.copyOf(blocks, capacity);
    chain = new int[capacity];
    rehash();
    onGrowth.accept(capacity);
  }

  // Growth happens only when no node is free, so all those below used are live.
  private void rehash() {
    range = (long) (blocks.length * bucketsPerNode) + 1;
    buckets = new int[Math.toIntExact(range + (1 << RUN_BITS))];
    nodeMask = 2 * Integer.highestOneBit(blocks.length | 1) - 1;
    hashMask = ~nodeMask & ~GOES_ON;
    for (int node = 0; node < used; node++) {
      link(node, blocks[node]);
    }
  }
}

package dev.reusecast.core.cache;

import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageWriter;
import java.util.Arrays;

/** Up to four queues of blocks, with look-up by block and a small counter on each. */
final class BlockQueues {
  private static final int QUEUE_BITS = 2;
  private static final int QUEUE_MASK = (1 << QUEUE_BITS) - 1;

  /** What the largest policy can afford within 64 bytes for a cached block. */
  private static final double BUCKETS_PER_CACHED_BLOCK = 5;

  private final BlockIndex index;
  private final Queues queues;
  private final int[] sizes;
  private byte[] tags = new byte[0];

  /** For a cache of {@code sizeBlocks} that also remembers up to {@code ghosts} evicted blocks. */
  BlockQueues(int count, long sizeBlocks, long ghosts) {
    long nodes = sizeBlocks + ghosts;
    queues = new Queues(count);
    sizes = new int[count];
    index = new BlockIndex(nodes, BUCKETS_PER_CACHED_BLOCK * sizeBlocks / nodes, this::grow);
  }

  /** The block's node, or a negative number. */
  int find(long block) {
    return index.find(block);
  }

  long block(int node) {
    return index.block(node);
  }

  int size(int queue) {
    return sizes[queue];
  }

  int queueOf(int node) {
    return tags[node] & QUEUE_MASK;
  }

  int oldest(int queue) {
    return queues.oldest(queue);
  }

  int newer(int node) {
    return queues.newer(node);
  }

  int counter(int node) {
    return tags[node] >> QUEUE_BITS;
  }

  void setCounter(int node, int counter) {
    tags[node] = (byte) (counter << QUEUE_BITS | queueOf(node));
  }

  int add(int queue, long block) {
    int node = index.add(block);
    append(queue, node);
    return node;
  }

  /** Makes the node the newest of a queue, with a counter of zero. */
  void move(int node, int queue) {
    detach(node);
    append(queue, node);
  }

  /** Drops a node's block and adds another to a queue, in one step. */
  void replace(int node, int queue, long block) {
    index.reassign(node, block);
    move(node, queue);
  }

  void remove(int node) {
    detach(node);
    index.remove(node);
  }

  /** Writes each queue's blocks from the oldest, with their counters. */
  void save(PageWriter out) {
    byte[] counter = new byte[1];
    for (int queue = 0; queue < sizes.length; queue++) {
      out.putLong(sizes[queue]);
      for (int node = oldest(queue); node >= 0; node = newer(node)) {
        out.putLong(block(node));
        counter[0] = (byte) counter(node);
        out.putBytes(counter, 0, 1);
      }
    }
  }

  void load(PageReader in) {
    byte[] counter = new byte[1];
    for (int queue = 0; queue < sizes.length; queue++) {
      for (int left = in.getInt(); left > 0; left--) {
        int node = add(queue, in.getLong());
        in.getBytes(counter, 0, 1);
        setCounter(node, counter[0]);
      }
    }
  }

  private void append(int queue, int node) {
    queues.append(queue, node);
    tags[node] = (byte) queue;
    sizes[queue]++;
  }

  private void detach(int node) {
    queues.remove(node);
    sizes[queueOf(node)]--;
  }

  private void grow(int nodes) {
    queues.grow(nodes);
    tags = Arrays.copyOf(tags, nodes);
  }
}

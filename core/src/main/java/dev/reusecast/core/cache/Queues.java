package dev.reusecast.core.cache;

import java.util.Arrays;

/**
 * Doubly linked queues over nodes, a node being in at most one. Each queue is a ring through a head
 * whose number is negative, so "no node" is any negative number.
 */
final class Queues {
  private final int heads;
  private int[] links;

  Queues(int count) {
    heads = count;
    links = new int[2 * count];
    for (int queue = 0; queue < count; queue++) {
      join(~queue, ~queue);
    }
  }

  void grow(int nodes) {
    links = Arrays.copyOf(links, 2 * (heads + nodes));
  }

  int oldest(int queue) {
    return newer(~queue);
  }

  int newer(int node) {
    return links[2 * (node + heads) + 1];
  }

  void append(int queue, int node) {
    join(older(~queue), node);
    join(node, ~queue);
  }

  void remove(int node) {
    join(older(node), newer(node));
  }

  private int older(int node) {
    return links[2 * (node + heads)];
  }

  private void join(int older, int newer) {
    links[2 * (older + heads) + 1] = newer;
    links[2 * (newer + heads)] = older;
  }
}

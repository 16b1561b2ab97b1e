package dev.reusecast.core.cache;

/**
 * Doubly linked queues in an array of words. A node is the index of two words: its older neighbour,
 * then its newer one. A queue is a ring through one more node, its head.
 */
final class Rings {
  private Rings() {}

  static void clear(int[] words, int head) {
    join(words, head, head);
  }

  /** After a head comes the oldest node, and after the newest node the head. */
  static int newer(int[] words, int node) {
    return words[node + 1];
  }

  static void append(int[] words, int head, int node) {
    join(words, words[head], node);
    join(words, node, head);
  }

  static void remove(int[] words, int node) {
    join(words, words[node], words[node + 1]);
  }

  private static void join(int[] words, int older, int newer) {
    words[older + 1] = newer;
    words[newer] = older;
  }
}

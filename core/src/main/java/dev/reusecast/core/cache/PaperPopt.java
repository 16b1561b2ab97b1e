package dev.reusecast.core.cache;

import dev.reusecast.core.feature.AccessBatch;
import dev.reusecast.core.predict.Forecast;
import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageWriter;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Algorithm 1 of Li and Gu's paper: a block is due at its access time plus its predicted forward
 * reuse distance, and the one due last is evicted. A heap takes the place of the paper's scan.
 * Among blocks that are never due the oldest goes first; other ties go to the higher address.
 */
final class PaperPopt implements Policy {
  private final long sizeBlocks;
  private final BlockIndex index;
  private int[] heap = new int[0];
  private int[] places = new int[0];
  private long[] dueTimes = new long[0];

  PaperPopt(long sizeBlocks) {
    this.sizeBlocks = sizeBlocks;
    this.index = new BlockIndex(sizeBlocks, 4, this::grow);
  }

  @Override
  public int misses(AccessBatch batch, @Nullable Forecast forecast) {
    float[] distances = Objects.requireNonNull(forecast).distances();
    int misses = 0;
    for (int i = 0; i < batch.size(); i++) {
      long time = batch.firstTime() + i;
      long due = distances[i] < 0x1p60f ? time + (long) distances[i] : Long.MAX_VALUE - time;
      misses += hit(batch.blocks()[i], due) ? 0 : 1;
    }
    return misses;
  }

  private boolean hit(long block, long due) {
    int node = index.find(block);
    boolean hit = node >= 0;
    if (!hit && index.size() < sizeBlocks) {
      node = index.add(block);
      places[node] = index.size() - 1;
    } else if (!hit) {
      node = heap[0];
      index.reassign(node, block);
    }
    dueTimes[node] = due;
    settle(node);
    return hit;
  }

  private void settle(int node) {
    int place = places[node];
    while (place > 0 && later(node, heap[(place - 1) / 2])) {
      put(heap[(place - 1) / 2], place);
      place = (place - 1) / 2;
    }
    for (int child = 2 * place + 1; child < index.size(); child = 2 * place + 1) {
      if (child + 1 < index.size() && later(heap[child + 1], heap[child])) {
        child++;
      }
      if (!later(heap[child], node)) {
        break;
      }
      put(heap[child], place);
      place = child;
    }
    put(node, place);
  }

  private boolean later(int a, int b) {
    return dueTimes[a] != dueTimes[b] ? dueTimes[a] > dueTimes[b] : index.block(a) > index.block(b);
  }

  private void put(int node, int place) {
    heap[place] = node;
    places[node] = place;
  }

  private void grow(int nodes) {
    heap = Arrays.copyOf(heap, nodes);
    places = Arrays.copyOf(places, nodes);
    dueTimes = Arrays.copyOf(dueTimes, nodes);
  }

  @Override
  public void save(PageWriter out) {
    out.putLong(index.size());
    for (int node = 0; node < index.size(); node++) {
      out.putLong(index.block(node));
      out.putLong(dueTimes[node]);
    }
  }

  @Override
  public void load(PageReader in) {
    for (int left = in.getInt(); left > 0; left--) {
      hit(in.getLong(), in.getLong());
    }
  }
}

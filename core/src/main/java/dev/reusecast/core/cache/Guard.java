package dev.reusecast.core.cache;

import dev.reusecast.core.feature.AccessBatch;
import dev.reusecast.core.feature.BlockSample;
import dev.reusecast.core.feature.Octaves;
import dev.reusecast.core.predict.Drift;
import dev.reusecast.core.predict.Forecast;
import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageWriter;

/**
 * Notices when predictions do worse than recency, in two ways. On a sample of the blocks it runs
 * two small caches, one by the predictions and one by LRU, and keeps a bounded balance of their
 * misses. In a large cache those come long after the wrong evictions, so it also follows the error
 * of the predictions themselves.
 */
final class Guard {
  private static final long SAMPLE_SALT = 0x2545f4914f6cdd1dL;
  private static final long MIN_LIMIT = 32;
  private static final long BLOCKS_PER_MISS_OF_LIMIT = 32;
  private static final long SAVINGS_PER_MISS_OF_CREDIT = 8;
  private static final double ERROR_MARGIN_OCTAVES = 0.1;

  private final BlockSample sample;
  private final RankedCache learned;
  private final Lru recency;
  private final Drift drift = new Drift(1 << 20);

  /** Predictions are set aside this far behind, and taken up again this far ahead. */
  private final long limit;

  /** The misses that the predictions have saved of late. */
  private long balance;

  /** The same over a longer time. A model that has saved much may invest, and lose, some of it. */
  private long savings;

  private final long maxSavings;
  private boolean distrust;

  Guard(long sizeBlocks, int firstEdge) {
    // One block in eight, or more of them if the small caches would hold fewer than 128.
    int halvings = Math.max(0, Math.min(3, Octaves.floor(sizeBlocks) - 7));
    sample = new BlockSample(1.0 / (1 << halvings), SAMPLE_SALT);
    long sampledBlocks = sample.scale(sizeBlocks);
    learned = new RankedCache(sampledBlocks, firstEdge);
    recency = new Lru(sampledBlocks);
    limit = Math.max(MIN_LIMIT, sampledBlocks / BLOCKS_PER_MISS_OF_LIMIT);
    maxSavings = 4 * sampledBlocks;
  }

  void observe(AccessBatch batch, Forecast forecast, int index) {
    drift.accept(batch, forecast, index);
    long block = batch.blocks()[index];
    if (sample.contains(block)) {
      boolean hit =
          learned.hit(
              block, batch.firstTime() + index, forecast.levels(), index * Forecast.AGES, false);
      int saved = (hit ? 1 : 0) - (recency.hit(block) ? 1 : 0);
      savings = Math.max(0, Math.min(maxSavings, savings + saved));
      long credit = 2 * limit + savings / SAVINGS_PER_MISS_OF_CREDIT;
      balance = Math.max(-2 * limit, Math.min(credit, balance + saved));
      distrust = distrust ? balance < limit : balance < -limit;
    }
  }

  boolean distrustsPredictions() {
    return distrust || drift.worseThanRecency(ERROR_MARGIN_OCTAVES);
  }

  void save(PageWriter out) {
    out.putLong(balance);
    out.putLong(savings);
    out.putLong(distrust ? 1 : 0);
    learned.save(out);
    recency.save(out);
    drift.save(out);
  }

  void load(PageReader in) {
    balance = in.getLong();
    savings = in.getLong();
    distrust = in.getLong() == 1;
    learned.load(in);
    recency.load(in);
    drift.load(in);
  }
}

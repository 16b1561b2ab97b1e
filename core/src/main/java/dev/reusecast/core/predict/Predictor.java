package dev.reusecast.core.predict;

import dev.reusecast.core.feature.AccessBatch;
import dev.reusecast.core.state.PageReader;
import dev.reusecast.core.state.PageStore;
import dev.reusecast.core.state.PageWriter;
import java.util.Arrays;

/**
 * The second stage, for one volume: predicts for every access of a batch, many windows to a call.
 *
 * <p>Windows end at multiples of the stride. One that the batch leaves unfinished is padded, which
 * cannot reach the outputs before the padding, and is run again with the next batch. So how the
 * accesses are cut into batches changes no prediction.
 */
public final class Predictor {
  private static final String SPACE = "window";

  private final PageStore store;
  private String modelHash = "";
  private long nextTime;

  /** The encoded rows from the start of the window that holds {@link #nextTime}. */
  private float[] context = new float[0];

  /** Goes on from what {@link #save} left in the store, if anything. */
  public Predictor(PageStore store) {
    this.store = store;
    PageReader.open(store, SPACE).ifPresent(this::load);
  }

  /** A model that takes over in the middle of a window sees blank rows before that point. */
  public Forecast predict(Model model, AccessBatch batch) {
    ModelCard card = model.card();
    int width = card.encoding().width();
    int stride = card.stride();
    int lead = card.window() - stride;
    int repeated = (int) (batch.firstTime() % stride);
    int end = repeated + batch.size();
    int windows = batch.size() == 0 ? 0 : (end + stride - 1) / stride;
    float[] rows = new float[(lead + Math.max(1, windows) * stride) * width];
    if (modelHash.equals(model.hash()) && nextTime == batch.firstTime()) {
      System.arraycopy(context, 0, rows, 0, context.length);
    }
    card.encoding().encode(batch.features(), 0, batch.size(), rows, lead + repeated);

    Forecast forecast = Forecast.blank(batch.size());
    model.run(
        rows,
        windows,
        (firstWindow, outputs) -> {
          int start = firstWindow * stride;
          int from = Math.max(repeated, start);
          int to = Math.min(end, start + outputs.limit() / card.outputs());
          model.ranking().rank(outputs, from - start, to - from, forecast, from - repeated);
        });
    modelHash = model.hash();
    nextTime = batch.firstTime() + batch.size();
    context = Arrays.copyOfRange(rows, (end - end % stride) * width, (lead + end) * width);
    return forecast;
  }

  public void save() {
    try (PageWriter out = new PageWriter(store, SPACE)) {
      out.putText(modelHash);
      out.putLong(nextTime);
      out.putLong(context.length);
      for (float value : context) {
        out.putFloat(value);
      }
    }
  }

  private void load(PageReader in) {
    modelHash = in.getText();
    nextTime = in.getLong();
    context = new float[in.getInt()];
    for (int i = 0; i < context.length; i++) {
      context[i] = in.getFloat();
    }
  }
}

package dev.reusecast.cli.live;

import dev.reusecast.core.InputException;
import dev.reusecast.trainer.Settings;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How much a round of retraining reads, and how long it may take. */
final class RetrainOptions {
  @Option(
      names = "--retrain-accesses",
      paramLabel = "N",
      description =
          "Retrain on about this many of the latest block accesses. Default: ${DEFAULT-VALUE}.")
  private long accesses = 4_000_000;

  @Option(
      names = "--retrain-steps",
      paramLabel = "N",
      description = "The most training steps in a round. Default: as for train.")
  private @Nullable Integer steps;

  void check() {
    if (accesses < 1 || (steps != null && steps < 1)) {
      throw new InputException("--retrain-accesses and --retrain-steps take numbers from 1 up");
    }
  }

  long accesses() {
    return accesses;
  }

  Settings settings() {
    return steps == null ? Settings.DEFAULT : Settings.DEFAULT.with(Map.of("max-steps", steps));
  }
}

package dev.reusecast.cli.offline;

import dev.reusecast.core.InputException;
import picocli.CommandLine.Option;

/** Spatial sampling, which a model and the run that uses it should agree on. */
final class SampleOption {
  @Option(
      names = "--sample",
      paramLabel = "R",
      description =
          "Simulate only this share of the blocks, chosen by hash, with caches scaled to match; misses become estimates.")
  private double rate = 1;

  double rate() {
    if (!(rate >= 1e-6 && rate <= 1)) {
      throw new InputException("--sample: " + rate + " is not between 0.000001 and 1");
    }
    return rate;
  }
}

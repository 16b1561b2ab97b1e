package dev.reusecast.cli.offline;

import dev.reusecast.core.InputException;
import dev.reusecast.core.cache.PolicyKind;
import dev.reusecast.core.plan.CacheSize;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Which caches to simulate: the options that the offline commands and the live job share. */
public final class CacheOptions {
  private static final int MAX_SIZES = 256;

  @Option(
      names = "--policies",
      split = ",",
      paramLabel = "NAME",
      description =
          "Any of lru, 2q, arc, s3fifo, sieve, opt, popt, popt-unguarded, popt-paper. Default: all but the last two.")
  private List<String> policies = List.of("lru", "2q", "arc", "s3fifo", "sieve", "opt", "popt");

  @Option(
      names = "--sizes",
      split = ",",
      paramLabel = "SIZE",
      description =
          "Cache sizes in blocks (4096), bytes (64MiB) or, for files, shares of a volume's distinct blocks (10%%). Files default to 1%%,3%%,10%%,30%%.")
  private @Nullable List<String> sizes;

  @Mixin private SampleOption sample;

  public List<PolicyKind> policies() {
    if (policies.isEmpty()) {
      throw new InputException("--policies: name at least one policy");
    }
    return policies.stream().map(PolicyKind::parse).distinct().toList();
  }

  /** Empty if none were given. */
  public List<CacheSize> sizes(int blockSizeBytes) {
    if (sizes == null) {
      return List.of();
    }
    if (sizes.isEmpty() || sizes.size() > MAX_SIZES) {
      throw new InputException("--sizes: give from 1 to the limit of " + MAX_SIZES + " sizes");
    }
    return sizes.stream().map(size -> CacheSize.parse(size, blockSizeBytes)).toList();
  }

  /** The sizes for a live feed, whose distinct blocks are not known. Empty if none were given. */
  public List<Long> fixedSizesBlocks(int blockSizeBytes) {
    List<Long> blocks = new ArrayList<>();
    for (CacheSize size : sizes(blockSizeBytes)) {
      if (!(size instanceof CacheSize.Fixed fixed)) {
        throw new InputException(
            "--sizes: shares need a file; give a live feed's sizes in blocks or bytes");
      }
      blocks.add(fixed.blocks());
    }
    return blocks;
  }

  public double sampleRate() {
    return sample.rate();
  }
}

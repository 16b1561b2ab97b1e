package dev.reusecast.cli.trace;

import dev.reusecast.core.ByteSizes;
import dev.reusecast.core.InputException;
import dev.reusecast.core.trace.Trace;
import dev.reusecast.core.trace.TraceFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The TRACE parameters and every option that says how to read them. */
public final class TraceOptions {
  @Parameters(paramLabel = "TRACE", arity = "0..*", description = "Trace files.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--format", description = "The trace's format.")
  private @Nullable String format;

  @Option(names = "--block-size", description = "The size of a cache block.")
  private @Nullable String blockSize;

  /** Whether any trace is named. */
  public boolean given() {
    return !names.isEmpty();
  }

  /** The block size that the user gave. */
  public OptionalInt blockSizeBytes() {
    return blockSize == null
        ? OptionalInt.empty()
        : OptionalInt.of((int) ByteSizes.parse(blockSize));
  }

  /** Everything named, as one trace that can be read many times. */
  public Trace open() {
    if (names.size() != 1) {
      throw new InputException("name one trace file");
    }
    return openEach().get(0);
  }

  /** Each named file, or each file of a named folder, as a trace of its own. */
  public List<Trace> openEach() {
    return names.stream()
        .map(n -> TraceFiles.open(Path.of(n), format, blockSizeBytes().orElse(0)))
        .toList();
  }

  /** A trace to be read once, which hands each request on as its line arrives. */
  public Trace openLive() {
    return open();
  }
}

package dev.reusecast.tests.offline;

import dev.reusecast.tests.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A folder in which traces of bare blocks are written and simulated. */
record Workbench(Path folder) {

  /** A loop, a hot set and blocks that are seen once, in turns. */
  static LongStream learnable(long seed, int accesses) {
    SplittableRandom random = new SplittableRandom(seed);
    return LongStream.range(0, accesses)
        .map(
            i ->
                switch ((int) (i / 20 % 3)) {
                  case 0 -> 10_000 + (i / 60 * 20 + i % 20) % 300;
                  case 1 -> random.nextInt(1 + random.nextInt(200));
                  default -> 1_000_000 * (seed + 1) + i;
                });
  }

  Path write(String name, LongStream blocks) throws IOException {
    return Files.write(folder.resolve(name), blocks.mapToObj(Long::toString).toList());
  }

  Path out() {
    return folder.resolve("out");
  }

  Path model() {
    return out().resolve("model.onnx");
  }

  /** Runs a command on a trace, and returns the misses by "volume,policy,size". */
  Map<String, Long> misses(String command, Path trace, String options) throws IOException {
    Outcome.succeed(arguments(command, trace, options));
    return Files.readAllLines(out().resolve("results.csv")).stream()
        .skip(1)
        .map(line -> line.split(","))
        .collect(
            Collectors.toMap(
                row -> row[0] + "," + row[1] + "," + row[2], row -> Long.parseLong(row[4])));
  }

  Object[] arguments(String command, Path trace, String options) {
    Stream<String> given = Stream.of(options.split(" ")).filter(word -> !word.isEmpty());
    Stream<Object> placed =
        given.map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) : word);
    return Stream.concat(Stream.of(command, trace, "--out", out()), placed).toArray();
  }
}

package dev.reusecast.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The launcher's time, start-up included, for lru, 2q and arc at four sizes over w106 twice. */
public final class WholeRun {
  private WholeRun() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Path folder = Files.createDirectories(SuiteTraces.ROOT.resolve("tests/target/whole-run"));
    String w106 = SuiteTraces.FOLDER.resolve("cloudphysics/w106.trace.xz").toString();
    String trace = folder.resolve("twice.oracleGeneral.bin").toString();
    seconds("convert", w106, w106, "--format", "keys32", "--to", "oracle-general", "--out", trace);
    double[] seconds = new double[3];
    for (int i = 0; i < seconds.length; i++) {
      seconds[i] =
          seconds(
              "simulate",
              trace,
              "--format",
              "oracle-general",
              "--policies",
              "lru,2q,arc",
              "--out",
              folder.toString());
    }
    Arrays.sort(seconds);
    System.out.printf(
        "simulate on %,d accesses: %.1f s (%.1f to %.1f)%n",
        Files.size(Path.of(trace)) / 24, seconds[1], seconds[0], seconds[2]);
  }

  private static double seconds(String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, SuiteTraces.ROOT.resolve("reusecast").toString());
    long start = System.nanoTime();
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(output);
    }
    return (System.nanoTime() - start) / 1e9;
  }
}

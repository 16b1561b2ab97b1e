package dev.reusecast.tests.offline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.reusecast.tests.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NoPeekingTest {
  private static final String TRAIN = "--format keys --sizes 100,400 --max-steps 60";

  @TempDir Path folder;

  @Test
  void theScoredPartLeavesTheModelsBytesUnchanged() throws IOException {
    Workbench bench = new Workbench(folder);
    Path first = bench.write("a.keys", Workbench.learnable(1, 10_000));
    Path second =
        bench.write(
            "b.keys",
            LongStream.concat(
                Workbench.learnable(1, 8_000), Workbench.learnable(2, 2_000).sorted()));
    Path third =
        bench.write(
            "c.keys",
            LongStream.concat(
                Workbench.learnable(1, 7_900), Workbench.learnable(2, 2_100).sorted()));
    List<byte[]> models = new ArrayList<>();
    for (Path trace : List.of(first, second, third)) {
      bench.misses("simulate", trace, TRAIN);
      models.add(Files.readAllBytes(bench.model()));
    }
    assertThat(models.get(1)).isEqualTo(models.get(0)).isNotEqualTo(models.get(2));

    Path trained = folder.resolve("trained.onnx");
    Outcome.succeed(
        "train",
        first,
        "--format",
        "keys",
        "--fraction",
        "0.8",
        "--max-steps",
        60,
        "--out",
        trained);
    assertThat(trained).hasBinaryContent(models.get(0));
  }

  /** The cut falls inside a window and inside a batch, so what follows shares both with it. */
  @Test
  void theMissesOfAPrefixDoNotDependOnWhatFollows() throws IOException {
    Workbench bench = new Workbench(folder);
    bench.misses("simulate", bench.write("t.keys", Workbench.learnable(1, 10_000)), TRAIN);
    Files.move(bench.model(), folder.resolve("m.onnx"));
    String options =
        "--format keys --sizes 100,400 --policies popt,popt-paper,opt --model @m.onnx --warmup ";
    Map<String, Long> alone =
        bench.misses("simulate", bench.write("t.keys", Workbench.learnable(1, 5_001)), options + 0);

    // Strangers all miss and repeats all hit, so the whole run's counts give the prefix's.
    for (long next :
        new long[] {-1, Workbench.learnable(1, 5_001).reduce((a, b) -> b).orElseThrow()}) {
      boolean strangers = next < 0;
      LongStream rest = LongStream.range(0, 4_999).map(i -> strangers ? 1L << 40 | i : next);
      Map<String, Long> whole =
          bench.misses(
              "simulate",
              bench.write("t.keys", LongStream.concat(Workbench.learnable(1, 5_001), rest)),
              options + 0);
      whole.replaceAll((cache, misses) -> misses - (strangers ? 4_999 : 0));
      assertThat(whole).isEqualTo(alone).hasSize(6);
    }
  }

  @Test
  void onUniformlyRandomAccessesPoptDoesNoBetterThanLru() throws IOException {
    Workbench bench = new Workbench(folder);
    Path trace = bench.write("t.keys", new SplittableRandom(1).longs(100_000, 0, 1000));
    String options = "--format keys --sizes 100,500 --policies lru,popt,opt --max-steps 200";
    Map<String, Long> misses = bench.misses("simulate", trace, options);
    for (int size : new int[] {100, 500}) {
      // Of 20,000 scored accesses, 300 are over four standard deviations of the count.
      assertThat(misses.get("t,popt," + size)).isGreaterThan(misses.get("t,lru," + size) - 300);
      assertThat(misses.get("t,opt," + size)).isLessThan(misses.get("t,lru," + size) - 3000);
    }
    assertThat(Outcome.of(bench.arguments("simulate", trace, options)).err())
        .contains("no better than a constant");
  }
}

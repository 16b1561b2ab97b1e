package dev.reusecast.tests.offline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the shadows against libCacheSim's counts on the real traces. */
class ReferenceTest {
  private static final Path TRACES =
      Path.of(System.getProperty("reusecast.root"), "..", "shared", "traces");

  @TempDir Path folder;

  @ParameterizedTest(name = "{0} {1}")
  @CsvSource({
    "simulate,web_0,msr/web_0.first100k.csv.gz,--format msr",
    "simulate,prxy_0,msr/prxy_0.first20k.csv,--format msr",
    "simulate,cloudphysics,cloudphysics/cloudPhysicsIO.vscsi,--format vscsi",
    "simulate,w106,cloudphysics/w106.trace.xz,--format keys32",
    "simulate,OLTP,arc/OLTP.lis.zst,--format arc",
    "simulate,P3,arc/P3.lis.zst,--format arc --block-size 4KiB",
    "simulate,P6,arc/P6.lis.zst,--format arc --block-size 4KiB",
    "evaluate,cloudphysics,cloudphysics/cloudPhysicsIO.vscsi,--format vscsi"
  })
  void theShadowsEqualTheReference(String command, String name, String file, String format)
      throws IOException {
    assumeTrue(Files.isDirectory(TRACES), "the real traces are not in ../shared/traces");
    for (String warmup : List.of("0", "0.8")) {
      Workbench bench = new Workbench(folder);
      bench.misses(
          command,
          TRACES.resolve(file),
          format + " --policies lru,2q,arc,opt,sieve,s3fifo --warmup " + warmup);
      Map<String, Long> expected = new HashMap<>();
      for (String line : Files.readAllLines(TRACES.resolve("reference.csv"))) {
        String[] row = line.split(",");
        if (row[0].equals(name)) {
          expected.put(row[1] + "," + row[2], Long.parseLong(row[warmup.equals("0") ? 3 : 4]));
        }
      }
      assertThat(
              Files.readAllLines(bench.out().resolve("results.csv")).stream()
                  .skip(1)
                  .map(line -> line.split(",")))
          .hasSize(24)
          .allSatisfy(
              row -> {
                long allowed = row[1].equals("s3fifo") ? Long.parseLong(row[3]) / 200 : 0;
                assertThat(Long.parseLong(row[4]))
                    .as("%s at %s", row[1], row[2])
                    .isCloseTo(expected.get(row[1] + "," + row[2]), within(allowed));
              });
    }
  }
}

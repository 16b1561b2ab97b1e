package dev.reusecast.bench;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * A JMH benchmark of Reusecast beside a peer. A shared machine changes its speed from minute to
 * minute, so the two take turns in one JVM, and each pass is compared with the peer's next.
 */
@State(Scope.Benchmark)
public abstract class Race {
  private static final int WARM_UP_ROUNDS = 2;

  private int passes;

  /** Medians over the rounds: the seconds of a pass, and how many times as fast Reusecast was. */
  record Outcome(double ourSeconds, double peerSeconds, double ratio) {}

  abstract long ours();

  abstract long peer();

  @Benchmark
  public long pass() {
    return passes++ % 2 == 0 ? ours() : peer();
  }

  /** Runs a race whose one JMH parameter, {@code name}, has this value. */
  static Outcome run(Class<? extends Race> race, String name, int rounds) throws RunnerException {
    OptionsBuilder options = new OptionsBuilder();
    options
        .include(race.getName())
        .param("name", name)
        .mode(Mode.SingleShotTime)
        .timeUnit(TimeUnit.SECONDS)
        .forks(1)
        .warmupIterations(2 * WARM_UP_ROUNDS)
        .measurementIterations(2 * rounds)
        .shouldFailOnError(true)
        .verbosity(VerboseMode.SILENT);
    double[] seconds =
        new Runner(options.build())
            .runSingle().getBenchmarkResults().stream()
                .flatMap(fork -> fork.getIterationResults().stream())
                .mapToDouble(pass -> pass.getPrimaryResult().getScore())
                .toArray();
    return new Outcome(
        median(rounds, round -> seconds[2 * round]),
        median(rounds, round -> seconds[2 * round + 1]),
        median(rounds, round -> seconds[2 * round + 1] / seconds[2 * round]));
  }

  private static double median(int rounds, IntToDoubleFunction value) {
    double[] values = IntStream.range(0, rounds).mapToDouble(value).toArray();
    Arrays.sort(values);
    return values[rounds / 2];
  }
}

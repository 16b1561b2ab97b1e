package dev.reusecast.bench;

import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs a class's JMH benchmarks, each in a JVM of its own: two passes to warm up, five timed. */
final class Jmh {
  private Jmh() {}

  /** The median seconds for a pass, by the method's name and its parameters' values. */
  static Map<String, Double> seconds(Class<?> benchmarks) throws RunnerException {
    OptionsBuilder options = new OptionsBuilder();
    options.include(benchmarks.getName()).mode(Mode.SingleShotTime).timeUnit(TimeUnit.SECONDS);
    options
        .forks(1)
        .warmupIterations(2)
        .measurementIterations(5)
        .shouldFailOnError(true)
        .verbosity(VerboseMode.SILENT);
    Map<String, Double> seconds = new HashMap<>();
    for (RunResult result : new Runner(options.build()).run()) {
      StringJoiner key = new StringJoiner(" ").add(result.getPrimaryResult().getLabel());
      result
          .getParams()
          .getParamsKeys()
          .forEach(name -> key.add(result.getParams().getParam(name)));
      seconds.put(key.toString(), result.getPrimaryResult().getStatistics().getPercentile(50));
    }
    return seconds;
  }
}

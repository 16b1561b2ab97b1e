package dev.reusecast.cli.offline;

import java.util.List;
import java.util.concurrent.Callable;

/** This package's commands, in the order that help lists them. */
public final class OfflineCommands {
  private OfflineCommands() {}

  public static List<Callable<Integer>> all() {
    return List.of(
        new DemoCommand(),
        new EvaluateCommand(),
        new SimulateCommand(),
        new TrainCommand(),
        new SuiteCommand(),
        new ReproduceCommand(),
        new CompareDevicesCommand());
  }
}

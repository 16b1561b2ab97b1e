package dev.reusecast.cli.trace;

import java.util.List;
import java.util.concurrent.Callable;

/** This package's commands, in the order that help lists them. */
public final class TraceCommands {
  private TraceCommands() {}

  public static List<Callable<Integer>> all() {
    return List.of(new InspectCommand(), new ConvertCommand());
  }
}

package dev.reusecast.cli;

import dev.reusecast.cli.live.LiveCommands;
import dev.reusecast.cli.offline.OfflineCommands;
import dev.reusecast.cli.trace.TraceCommands;
import dev.reusecast.core.InputException;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. */
@Command(name = "reusecast", mixinStandardHelpOptions = true)
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  /** Every command, ready to execute in this process. */
  public static CommandLine commandLine() {
    CommandLine commandLine = new CommandLine(new Main());
    Stream.of(OfflineCommands.all(), LiveCommands.all(), TraceCommands.all())
        .flatMap(List::stream)
        .forEach(commandLine::addSubcommand);
    return commandLine.setExecutionExceptionHandler(
        (failure, command, parsed) -> {
          if (failure instanceof InputException) {
            command.getErr().println("error: " + failure.getMessage());
            return 2;
          }
          throw failure;
        });
  }
}

package dev.reusecast.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import picocli.CommandLine;

/** What a command line gave when it ran in this process. */
record Run(int exitCode, String out, String err) {
  static Run of(String... args) {
    return of(Main.commandLine(), args);
  }

  /** Runs with one more command than the product has. */
  static Run with(Object command, String... args) {
    return of(Main.commandLine().addSubcommand(command), args);
  }

  private static Run of(CommandLine commandLine, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode =
        commandLine.setOut(new PrintWriter(out)).setErr(new PrintWriter(err)).execute(args);
    return new Run(exitCode, out.toString(), err.toString());
  }
}

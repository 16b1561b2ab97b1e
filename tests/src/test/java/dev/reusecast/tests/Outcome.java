package dev.reusecast.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.reusecast.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;

/** What a command that ran in this process gave. */
public record Outcome(int exitCode, String out, String err) {
  public static Outcome of(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Arrays.stream(arguments).map(Object::toString).toArray(String[]::new);
    int code =
        Main.commandLine()
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(words);
    return new Outcome(code, out.toString(), err.toString());
  }

  /** The standard output of a command that must succeed. */
  public static String succeed(Object... arguments) {
    Outcome outcome = of(arguments);
    assertThat(outcome.exitCode).as(outcome.err).isZero();
    return outcome.out;
  }

  /** The message of a command that must be refused. */
  public static String refusal(Object... arguments) {
    Outcome outcome = of(arguments);
    assertThat(outcome.exitCode).as(outcome.err).isEqualTo(2);
    assertThat(outcome.err).doesNotContain("\tat ");
    return outcome.err;
  }
}

package dev.reusecast.tests.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** How a program ended. */
record Exit(int code, String out, String err) {
  /** Runs it to its end in {@code folder}, with {@code input} as its standard input. */
  static Exit of(ProcessBuilder program, Path folder, String input)
      throws IOException, InterruptedException {
    Path in = Files.writeString(folder.resolve("stdin.txt"), input);
    Path out = folder.resolve("stdout.txt");
    Path err = folder.resolve("stderr.txt");
    Process process =
        program
            .directory(folder.toFile())
            .redirectInput(in.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("ends").isTrue();
    } finally {
      process.destroyForcibly();
    }
    return new Exit(process.exitValue(), Files.readString(out), Files.readString(err));
  }
}

package dev.reusecast.cli.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.appender.RollingFileAppender;
import org.apache.logging.log4j.core.appender.rolling.DefaultRolloverStrategy;
import org.apache.logging.log4j.core.appender.rolling.SizeBasedTriggeringPolicy;
import org.apache.logging.log4j.core.config.LoggerConfig;
import org.apache.logging.log4j.core.config.Property;
import org.apache.logging.log4j.core.layout.PatternLayout;

/** Sends Kafka's and Flink's logs, which are otherwise dropped, to a file until it is closed. */
public final class Logs implements AutoCloseable {
  private static final String FILE_SIZE = "16MB";
  private static final String OLDER_FILES = "4";

  private final LoggerContext context = (LoggerContext) LogManager.getContext(false);
  private final LoggerConfig root = context.getConfiguration().getRootLogger();
  private final List<Appender> appenders = new ArrayList<>();

  private Logs() {}

  /** Appends to the file, and hands the product's own warnings to {@code warnings} as well. */
  public static Logs toFile(Path file, Consumer<String> warnings) {
    Logs logs = new Logs();
    logs.add(logs.fileAppender(file.toAbsolutePath().toString()), Level.INFO);
    logs.add(new Warnings(warnings), Level.WARN);
    logs.setLevel(Level.INFO);
    return logs;
  }

  private Appender fileAppender(String file) {
    // In a pattern, these two characters would not stand for themselves.
    String literal = file.replace("%", "%%").replace("${", "$${");
    return RollingFileAppender.newBuilder()
        .setName("file")
        .setConfiguration(context.getConfiguration())
        .withFileName(file)
        .withFilePattern(literal + ".%i")
        .withPolicy(SizeBasedTriggeringPolicy.createPolicy(FILE_SIZE))
        .withStrategy(
            DefaultRolloverStrategy.newBuilder()
                .withMax(OLDER_FILES)
                .withConfig(context.getConfiguration())
                .build())
        .setLayout(
            PatternLayout.newBuilder()
                .withPattern("%d %-5p %c{1} - %m%n")
                .withCharset(UTF_8)
                .build())
        .build();
  }

  private void add(Appender appender, Level level) {
    appender.start();
    root.addAppender(appender, level, null);
    appenders.add(appender);
  }

  private void setLevel(Level level) {
    root.setLevel(level);
    context.updateLoggers();
  }

  @Override
  public void close() {
    setLevel(Level.OFF);
    for (Appender appender : appenders) {
      root.removeAppender(appender.getName());
      appender.stop();
    }
  }

  private static final class Warnings extends AbstractAppender {
    private final Consumer<String> warnings;

    Warnings(Consumer<String> warnings) {
      super("warnings", null, null, true, Property.EMPTY_ARRAY);
      this.warnings = warnings;
    }

    @Override
    public void append(LogEvent event) {
      if (event.getLoggerName().startsWith("dev.reusecast.")) {
        warnings.accept(event.getMessage().getFormattedMessage());
      }
    }
  }
}

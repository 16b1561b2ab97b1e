package dev.reusecast.job.settings;

import dev.reusecast.core.InputException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;

/** Reads lengths of time as people write them. */
public final class Durations implements ITypeConverter<Duration> {
  private static final Pattern AMOUNT = Pattern.compile("(\\d{1,6}) *(ms|s|m|min|h|d)");

  public static Duration parse(String text) {
    Matcher amount = AMOUNT.matcher(text.strip());
    if (!amount.matches() || Long.parseLong(amount.group(1)) == 0) {
      throw new InputException("'" + text + "' is not a length of time such as 30s, 10m, 6h or 7d");
    }
    ChronoUnit unit =
        switch (amount.group(2)) {
          case "ms" -> ChronoUnit.MILLIS;
          case "s" -> ChronoUnit.SECONDS;
          case "h" -> ChronoUnit.HOURS;
          case "d" -> ChronoUnit.DAYS;
          default -> ChronoUnit.MINUTES;
        };
    return Duration.of(Long.parseLong(amount.group(1)), unit);
  }

  @Override
  public Duration convert(String text) {
    return parse(text);
  }
}

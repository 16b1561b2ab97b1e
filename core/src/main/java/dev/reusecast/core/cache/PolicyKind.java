package dev.reusecast.core.cache;

import dev.reusecast.core.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Every policy, under the name that users type and outputs carry. */
public enum PolicyKind {
  LRU("lru"),
  TWO_Q("2q"),
  ARC("arc"),
  S3_FIFO("s3fifo"),
  SIEVE("sieve"),
  OPT("opt"),
  POPT("popt"),
  POPT_PAPER("popt-paper");

  private final String id;

  PolicyKind(String id) {
    this.id = id;
  }

  public static PolicyKind parse(String name) {
    List<String> ids = Arrays.stream(values()).map(PolicyKind::id).toList();
    int index = ids.indexOf(name.strip().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new InputException(
          "unknown policy '" + name + "'; choose from " + String.join(", ", ids));
    }
    return values()[index];
  }

  public String id() {
    return id;
  }

  /** Whether it needs a model's predictions. */
  public boolean learned() {
    return this == POPT || this == POPT_PAPER;
  }

  @Override
  public String toString() {
    return id;
  }
}

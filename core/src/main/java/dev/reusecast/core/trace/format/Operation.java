package dev.reusecast.core.trace.format;

import dev.reusecast.core.Figures;

/** What a row does. Only reads and writes are simulated; the rest are counted. */
public enum Operation {
  READ("read", "reads"),
  WRITE("write", "writes"),
  EMPTY("zero-length request", "zero-length requests"),
  FLUSH("flush", "flushes"),
  DISCARD("discard", "discards"),
  UNADDRESSED("request without an address", "requests without an address"),
  OTHER("other command", "other commands");

  private final String one;
  private final String many;

  Operation(String one, String many) {
    this.one = one;
    this.many = many;
  }

  public boolean isAccess() {
    return this == READ || this == WRITE;
  }

  /** Such as {@code 1,200 flushes}. */
  public String counted(long count) {
    return Figures.count(count, one, many);
  }
}

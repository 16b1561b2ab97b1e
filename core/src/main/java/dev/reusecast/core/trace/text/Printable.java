package dev.reusecast.core.trace.text;

import java.nio.charset.StandardCharsets;

/** Makes text from a file safe to show: nothing in it can move a cursor or hide what follows. */
public final class Printable {
  private static final int MAX_QUOTED_CHARS = 80;

  private Printable() {}

  /** The text with each invisible character written as an escape. */
  public static String of(String text) {
    StringBuilder shown = new StringBuilder();
    text.codePoints()
        .forEach(c -> shown.append(isHidden(c) ? "\\u%04x".formatted(c) : Character.toString(c)));
    return shown.toString();
  }

  /** An offending value for a message: in quotes, and cut if it is long. */
  public static String quoted(String text) {
    boolean cut = text.length() > MAX_QUOTED_CHARS;
    String start = cut ? text.substring(0, MAX_QUOTED_CHARS) + "..." : text;
    return "'" + of(start.replace('\t', ' ')) + "'";
  }

  public static String quoted(byte[] utf8, int from, int to) {
    int length = Math.min(to - from, 4 * MAX_QUOTED_CHARS + 4);
    return quoted(new String(utf8, from, length, StandardCharsets.UTF_8));
  }

  private static boolean isHidden(int codePoint) {
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL, Character.FORMAT, Character.SURROGATE -> true;
      case Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR -> true;
      default -> false;
    };
  }
}

package dev.reusecast.core;

/**
 * Something the user gave cannot be used. The message stands alone: it names the file, line and
 * cause where there are any, and commands print it without a stack trace and exit 2.
 */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}

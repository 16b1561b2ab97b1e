package dev.reusecast.core.state;

import org.jspecify.annotations.Nullable;

/** One volume's stored state: pages of bytes, numbered within named spaces. */
public interface PageStore {
  byte @Nullable [] get(String space, long page);

  /** The caller does not touch {@code bytes} again. */
  void put(String space, long page, byte[] bytes);

  void remove(String space, long page);
}

package dev.reusecast.core.state;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pages on the heap, for a run that ends with its process. */
public final class MemoryPageStore implements PageStore {
  private record Key(String space, long page) {}

  private final Map<Key, byte[]> pages = new HashMap<>();

  @Override
  public byte @Nullable [] get(String space, long page) {
    return pages.get(new Key(space, page));
  }

  @Override
  public void put(String space, long page, byte[] bytes) {
    pages.put(new Key(space, page), bytes);
  }

  @Override
  public void remove(String space, long page) {
    pages.remove(new Key(space, page));
  }

  public long sizeBytes() {
    return pages.values().stream().mapToLong(bytes -> bytes.length).sum();
  }
}

package dev.reusecast.example;

import dev.reusecast.api.PoptCache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Drives popt from a program's own loop, here over a file with one block number a line. */
public final class OwnLoop {
  private OwnLoop() {}

  /** Takes a model file, a cache size in blocks, and the file of block numbers. */
  public static void main(String[] args) throws IOException {
    System.out.println(run(Path.of(args[0]), Long.parseLong(args[1]), Path.of(args[2])));
  }

  public static String run(Path model, long sizeBlocks, Path blocks) throws IOException {
    try (PoptCache cache = PoptCache.open(model, sizeBlocks);
        Stream<String> lines = Files.lines(blocks)) {
      lines.forEach(line -> cache.access(Long.parseLong(line)));
      return cache.misses() + " misses in " + cache.accesses() + " accesses";
    }
  }
}

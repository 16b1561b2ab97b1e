package dev.reusecast.core.trace;

import com.github.luben.zstd.ZstdInputStream;
import dev.reusecast.core.InputException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** Opens trace files. */
public final class TraceFiles {
  private TraceFiles() {}

  /** The file as a trace; a block size of 0 stands for the format's own. */
  public static Trace open(Path file, @Nullable String format, int blockSizeBytes) {
    if (format == null) {
      throw new InputException(file + ": name its format with --format");
    }
    int own = format.equals("arc") ? 512 : 4096;
    String name = file.getFileName().toString();
    return new FileTrace(name, file, format, blockSizeBytes == 0 ? own : blockSizeBytes);
  }

  private record FileTrace(String name, Path file, String format, int blockSizeBytes)
      implements Trace {
    @Override
    public void read(RequestSink sink) {
      try (InputStream raw = Files.newInputStream(file);
          InputStream in = new BufferedInputStream(unpack(raw), 1 << 16)) {
        String volume = name.replaceFirst("\\..*", "");
        switch (format) {
          case "vscsi" -> records(in, 32, volume, sink);
          case "keys32" -> records(in, 4, volume, sink);
          case "oracle-general" -> records(in, 24, volume, sink);
          default -> lines(in, volume, sink);
        }
      } catch (IOException | NumberFormatException | IndexOutOfBoundsException e) {
        throw new InputException(file + ": " + e, e);
      }
    }

    private InputStream unpack(InputStream raw) throws IOException {
      return switch (name.substring(name.lastIndexOf('.') + 1)) {
        case "gz" -> new GZIPInputStream(raw, 1 << 16);
        case "zst" -> new ZstdInputStream(raw);
        case "xz" -> new XZInputStream(new BufferedInputStream(raw));
        default -> raw;
      };
    }

    private static void records(InputStream in, int size, String volume, RequestSink sink)
        throws IOException {
      ByteBuffer b = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
      while (in.readNBytes(b.array(), 0, size) == size) {
        Request request =
            switch (size) {
              case 4 -> Request.ofBlock(volume, Integer.reverseBytes(b.getInt(0)) & 0xffffffffL);
              case 24 -> Request.ofBlock(volume, b.getLong(4));
              default ->
                  new Request(
                      volume,
                      0,
                      b.getLong(24) * 1000,
                      b.getLong(16) * 512,
                      b.getInt(4),
                      (b.get(12) & 2) != 0,
                      false);
            };
        if (!sink.accept(request)) {
          return;
        }
      }
    }

    private void lines(InputStream in, String volume, RequestSink sink) throws IOException {
      BufferedReader text = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
      for (String line = text.readLine(); line != null; line = text.readLine()) {
        if (line.isBlank()) {
          continue;
        }
        String[] f = line.split(format.equals("msr") ? "," : " ", -1);
        Request request =
            switch (format) {
              case "keys" -> Request.ofBlock(volume, Long.parseLong(f[0]));
              case "arc" ->
                  new Request(
                      volume,
                      0,
                      Request.NO_TIME,
                      Long.parseLong(f[0]) * 512,
                      Integer.parseInt(f[1]) * 512,
                      false,
                      false);
              case "msr" ->
                  new Request(
                      f[1] + "_" + f[2],
                      0,
                      (Long.parseLong(f[0]) - 116444736000000000L) * 100,
                      Long.parseLong(f[4]),
                      Integer.parseInt(f[5]),
                      f[3].equals("Write"),
                      false);
              default -> throw new InputException("unknown format " + format);
            };
        if (!sink.accept(request)) {
          return;
        }
      }
    }
  }
}
